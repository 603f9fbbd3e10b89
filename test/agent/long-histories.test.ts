import fc from 'fast-check'
import { expect, test } from 'vitest'
import { type Replacer, replaceWithin } from '../../agent/history/replace-within.ts'
import { Replacements } from '../../agent/history/replacements.ts'
import { seeded } from '../support/arbitraries.ts'
import { countCalls } from '../support/count-calls.ts'
import { storeOf } from '../support/stores.ts'

const ROWS = 2000
const EDITS = 100

function table(state = { rows: [] as any[] }, action: any) {
  const { rows } = state
  if (action.type === 'load') return { rows: action.rows }
  if (action.type === 'edit') return { rows: rows.with(action.at, { id: -action.at }) }
  return action.type === 'insert' ? { rows: [{ id: -action.at }, ...rows] } : state
}

function storeAfter(type: string, edits: number) {
  const store = storeOf(table)
  store.dispatch({ type: 'load', rows: Array.from({ length: ROWS }, (_, id) => ({ id })) })
  for (let at = 1; at <= edits; at++) store.dispatch({ type, at })
  return store
}

const operations = {
  'An import': (store) => store.retrace.import(store.retrace.export()),
  'A replay': (store) => expect(store.retrace.replay().changed).toEqual([]),
}

test.each([
  ['An import', 'edit'],
  ['An import', 'insert'],
  ['A replay', 'insert'],
])('%s does not look up each row of a table again for each %s', (name, type) => {
  const lookUps = (edits: number): number => {
    const store = storeAfter(type, edits)
    const state = store.getState()
    const count = countCalls(WeakMap.prototype, 'get', () => operations[name](store))
    expect(store.getState()).toEqual(state)
    return count
  }
  expect((lookUps(2 * EDITS) - lookUps(EDITS)) / EDITS).toBeLessThan(ROWS / 4)
})

/** Replaces each marked row, and so each list that holds one. */
const marker: Replacer<{ members: unknown[]; isReplaced: boolean }> = {
  open: (value: any) => ({ members: Array.isArray(value) ? value : [], isReplaced: !!value.mark }),
  create: (value: any) => (Array.isArray(value) ? [] : { of: value.id }),
  complete: (made: any, _, { members }, replace) => Object.assign(made, members.map(replace)),
}

test('in a series of near copies, a list is replaced just when it holds a row that is', () => {
  const edit = fc.record({ at: fc.nat(80), removed: fc.nat(2), marks: fc.array(fc.boolean()) })
  fc.assert(
    fc.property(fc.array(edit, { size: 'medium' }), (edits) => {
      const results = new Replacements()
      let id = 0
      let list = Array.from({ length: 70 }, () => ({ id: id++, mark: false }))
      for (const { at, removed, marks } of edits) {
        list = list.toSpliced(at, removed, ...marks.slice(0, 2).map((mark) => ({ id: id++, mark })))
        const result = replaceWithin(list, marker, results)
        expect(result === list).toBe(!list.some(({ mark }) => mark))
        expect(result).toEqual(list.map((row) => (row.mark ? { of: row.id } : row)))
      }
    }),
    { ...seeded, numRuns: 40 },
  )
})
