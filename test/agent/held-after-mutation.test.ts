// Actions that hold a row of the state, run again in an app that mutates.

import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { seeded } from '../support/arbitraries.ts'
import { graphOf } from '../support/graph.ts'
import { exported, storeOf } from '../support/stores.ts'

const initial = () => ({
  rows: [1, 2, 3].map((id) => ({ id, n: 0, tags: [] })),
  ui: { clicks: 0 },
})

function reducer(state = initial() as any, { type, row }) {
  const withRows = (rows) => ({ ...state, rows })
  const replacing = (isIt, made) => withRows(state.rows.map((it) => (isIt(it) ? made : it)))
  const hasItsId = ({ id }) => id === row.id
  if (type === 'remove') return withRows(state.rows.filter((it) => it !== row))
  if (type === 'star') return replacing((it) => it === row, { ...row, isStarred: true })
  if (type === 'select') return { ...state, selected: row }
  if (type === 'note') return { ...state, notes: new Map([[row, 'a note']]) }
  if (type === 'save') return replacing(hasItsId, row)
  if (type === 'copy') return replacing(hasItsId, { ...row })
  if (type === 'stamp') return replacing(hasItsId, { ...row, at: Math.random() })
  return { ...state }
}

/** Its `send` dispatches the second row. */
function tableStore(reduce = reducer) {
  const store = storeOf(reduce)
  const row = () => store.getState().rows[1]
  const send = (...types: string[]) => types.forEach((type) => store.dispatch({ type, row: row() }))
  store.dispatch({ type: 'tick' })
  store.dispatch({ type: 'tick' })
  return { ...store, row, send }
}

const outcomes = {
  remove: ({ rows }) => expect(rows.map(({ id }) => id)).toEqual([1, 3]),
  star: ({ rows }) => expect(rows[1].isStarred).toBe(true),
}

describe.each<[string, (store: any) => unknown]>([
  ['a replay', ({ retrace }) => retrace.replay()],
  ['two replays', ({ retrace }) => [retrace.replay(), retrace.replay()]],
  ['a skip', ({ retrace }) => retrace.skip(1)],
  ['a reorder', ({ retrace }) => retrace.reorder(1, null)],
  ['a reorder and a replay', ({ retrace }) => [retrace.reorder(1, null), retrace.replay()]],
  ['a new reducer', (store) => [store.replaceReducer(reducer), store.retrace.replay()]],
])('after %s', (_, rerun) => {
  /** The states after other code has changed a selected row, with an action between or none. */
  const statesAfter = (type: string) =>
    [0, 1].map((ticks) => {
      const store = tableStore()
      store.send('select')
      store.row().n++
      if (ticks) store.dispatch({ type: 'tick' })
      store.send(type)
      rerun(store)
      return store.getState()
    })

  test.each(Object.entries(outcomes))('%s finds a row that other code changed', (type, check) =>
    statesAfter(type).forEach(check),
  )

  test.each(['save', 'copy', 'stamp'])('%s, which goes by id, brings that change', (type) =>
    expect(statesAfter(type).map(({ rows }) => rows[1].n)).toEqual([1, 1]),
  )

  test.each(Object.entries(outcomes))('in a pause, %s finds a row made before', (type, check) => {
    const store = tableStore()
    store.getState().ui.clicks++
    store.send('tick', 'stamp')
    store.retrace.pause(true)
    store.send('tick', type)
    store.retrace.pause(false)
    rerun(store)
    check(store.getState())
  })

  test('in a pause, an action brings a change', () => {
    const store = tableStore()
    store.retrace.pause(true)
    store.row().n++
    store.send('copy')
    store.retrace.pause(false)
    rerun(store)
    expect(store.row().n).toBe(1)
  })
})

test('where each changed row is dispatched, a replay or an undone skip gives the same state', () => {
  const changes = [() => {}, (row) => row.n++, (row) => row.tags.push('a tag')]
  const step = fc.record({
    at: fc.nat(2),
    change: fc.constantFrom(...changes),
    type: fc.constantFrom('remove', 'star', 'select', 'note', 'save', 'copy', 'tick'),
    isPaused: fc.boolean(),
    isLate: fc.boolean(),
    rerun: fc.constantFrom('none', 'none', 'replay', 'skip'),
  })
  const law = fc.property(fc.array(step, { maxLength: 12, size: 'max' }), (steps) => {
    const { retrace, dispatch, getState, row: second, send } = tableStore()
    second().n++
    send('tick')
    for (const { at, change, type, isPaused, isLate, rerun } of steps) {
      const row = getState().rows[at]
      if (!row) continue
      retrace.pause(isPaused)
      change(row)
      if (isLate && !isPaused) dispatch({ type: 'tick' })
      dispatch({ type, row })
      retrace.pause(false)
      const before = graphOf(getState())
      if (rerun === 'replay') retrace.replay()
      if (rerun === 'skip') for (const skipped of [true, false]) retrace.skip(1, skipped)
      expect(graphOf(getState())).toBe(before)
    }
    retrace.close()
  })
  fc.assert(law, { ...seeded, numRuns: Number(process.env.MODEL_RUNS ?? 200) })
})

test.each<[string, () => any, (row: any) => void]>([
  ['a row that loses a field', () => ({ a: 1, b: 2 }), (row) => delete row.a],
  ['a list', () => [1, 2], (row) => row.pop()],
  ['a Map', () => new Map([['a', 1]]), (row) => row.set('a', 2)],
  ['a Set', () => new Set([1]), (row) => row.clear()],
  ['an instance', () => new (class Row {})(), (row) => (row.self = row)],
])('a replay gives the same state after other code has changed %s', (_, make, change) => {
  const store = storeOf(reducer, {}, { rows: [make(), make()] })
  const [row] = store.getState().rows
  change(row)
  store.dispatch({ type: 'select', row })
  const before = graphOf(store.getState())
  store.retrace.replay()
  expect(graphOf(store.getState())).toBe(before)
  const { rows, selected } = exported(store).history.latest as any
  expect(selected).toBe(rows[0])
})

describe('once a reducer that mutated a selected row is mended', () => {
  function mendedAfter(type: string, n: number) {
    const bumping = (bump) => (state, action) =>
      action.type === 'bump' ? { ...state, rows: bump(state.rows) } : reducer(state, action)
    const store = tableStore(bumping((rows) => (rows[1].n++, rows)))
    store.send('select', 'bump', type)
    store.replaceReducer(bumping((rows) => rows.with(1, { ...rows[1], n })))
    store.retrace.replay()
    return store.getState()
  }

  test.each(Object.entries(outcomes))('%s finds the row that it makes', (type, check) => {
    for (const n of [0, 1, 5]) check(mendedAfter(type, n))
  })

  test('an action that saves the row has the new one', () =>
    expect(mendedAfter('copy', 1).rows[1].n).toBe(1))

  test.each(['tick', 'star'])('%s does not put the old change back', (type) => {
    for (const n of [0, 5]) expect(mendedAfter(type, n).rows[1].n).toBe(n)
  })
})

test('the rows that the actions of a pause hold count against its budget', () => {
  const rows = Array.from({ length: 100 }, (_, id) => ({ id }))
  const store = storeOf(reducer, { maxMegabytes: 4 }, { rows })
  store.dispatch({ type: 'select', row: rows[0] })
  store.retrace.pause(true)
  for (let time = 0; time < 50; time++) store.dispatch({ type: 'tick', row: [...rows] })
  store.retrace.pause(false)
  expect(() => store.retrace.skip(1)).toThrow('were not kept')
})

test('a skipped edit does not come back with a change by other code', () => {
  const store = tableStore()
  store.send('star')
  store.row().n++
  store.send('tick')
  store.retrace.skip(3)
  expect(store.row().isStarred).toBeUndefined()
})

test('a state says that it lacks a change in place which no reducer has repeated', () => {
  const store = tableStore()
  store.getState().ui.clicks++
  store.dispatch({ type: 'tick' })
  store.retrace.skip(1)
  expect([store.getState().ui.clicks, exported(store).status.rebuilt]).toEqual([0, 'unrepeated'])
  store.retrace.jump(2)
  expect(exported(store).status.rebuilt).toBe('mutation')
})
