// Entries often hold the same large values, which a query over all of them looks into only once.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { findDivergence } from '../../../core/query/divergence.ts'
import { containsTest, search } from '../../../core/query/search.ts'
import { checkRecording } from '../../../core/regression/verify.ts'
import { seeded } from '../../support/arbitraries.ts'
import { countCalls } from '../../support/count-calls.ts'
import { exported, storeOf } from '../../support/stores.ts'

const ROWS = 1000
const EDITS = 40

const undoable =
  (valueOf = (n) => n) =>
  (state: any = { past: [], present: [] }, { type, n }: any) => {
    if (type === 'load')
      return { ...state, present: Array.from({ length: n }, (_, id) => ({ id })) }
    if (type !== 'edit') return state
    const present = state.present.with(n, { id: n, value: valueOf(n) })
    return { past: [...state.past, state.present], present }
  }

function recorded(reducer) {
  const store = storeOf(reducer)
  store.dispatch({ type: 'load', n: ROWS })
  for (let n = 0; n < EDITS; n++) store.dispatch({ type: 'edit', n })
  return exported(store)
}

const faulty = undoable((n) => (n === 30 ? -1 : n))
/** Whatever opens an object asks for its prototype. */
const countOpened = (work) => countCalls(Object, 'getPrototypeOf', work)

test('verify opens a row of an undo history a few times, and finds a late difference', () => {
  const recording = recorded(undoable())
  expect(countOpened(() => checkRecording(recording, undoable()))).toBeLessThan(10 * ROWS)
  expect(checkRecording(recording, undoable()).difference).toBeUndefined()
  expect(checkRecording(recording, faulty).difference!.entry.action.n).toBe(30)
})

test('so does the comparison of two runs', () => {
  const [own, same, other] = [undoable(), undoable(), faulty].map((it) => recorded(it).history)
  expect(countOpened(() => findDivergence(own, same))).toBeLessThan(10 * ROWS)
  expect(findDivergence(own, same)).toBeUndefined()
  expect(findDivergence(own, other)).toEqual({ position: 32, kind: 'result' })
})

test.each(['absent', 'last'])('has:%s does not look into a row again', (text) => {
  const rows = Array.from({ length: ROWS }, (_, id) => ({ tags: [{ id }, { id }, { id }] }))
  const contains = containsTest(text)
  const actionOf = () => ({ rows: [...rows, { name: 'last' }] })
  contains(actionOf())
  expect(countOpened(() => contains(actionOf()))).toBeLessThan(2 * ROWS)
})

test('it agrees with a search, in values that share objects and have cycles', () => {
  const links = fc.array(fc.array(fc.nat(7), { maxLength: 3 }), { minLength: 8, maxLength: 8 })
  const law = fc.property(links, fc.nat(7), fc.array(fc.nat(7)), (links, marked, roots) => {
    const nodes = links.map((): unknown[] => [])
    for (const [at, node] of nodes.entries()) node.push(...links[at].map((to) => nodes[to]))
    nodes[marked].push('mark')
    const contains = containsTest('mark')
    const isFound = (root) => {
      for (const found of search(root, 'mark')) if (found) return true
      return false
    }
    for (const at of roots) expect(contains(nodes[at])).toBe(isFound(nodes[at]))
  })
  fc.assert(law, { ...seeded, numRuns: 500 })
})

test("verify sees a Date that today's reducer changes in place", () => {
  const ticking =
    (isFaulty: boolean) =>
    (state = { at: new Date(0), ticks: 0 }, { type }) => {
      if (isFaulty && state.ticks === 2) state.at.setTime(1)
      return type === 'tick' ? { ...state, ticks: state.ticks + 1 } : state
    }
  const store = storeOf(ticking(false))
  for (let n = 0; n < 4; n++) store.dispatch({ type: 'tick' })
  const { difference } = checkRecording(exported(store), ticking(true))
  expect(difference).toMatchObject({ entry: { id: 3 }, changes: [{ path: ['at'] }] })
})
