import { expect, test } from 'vitest'
import { graphOf } from '../support/graph.ts'
import { exported, holder, set, storeOf } from '../support/stores.ts'

const stateSanitizer = (state) => ({ ...state, token: 'hidden' })
const actionSanitizer = (action) => ({ ...action })
const rows = (count: number) => Array.from({ length: count }, (_, id) => ({ id, tags: [id] }))

test.each([
  ['stateSanitizer', { stateSanitizer }, () => {}],
  ['actionSanitizer', { actionSanitizer }, () => {}],
  ['actionSanitizer and a mutation at its top', { actionSanitizer }, (layer) => layer.radius++],
])('an action that points at a large value does not walk it: %s', (_, options, change) => {
  let reads = 0
  const last = Object.defineProperty({}, 'id', { enumerable: true, get: () => (reads++, -1) })
  const layer = { radius: 0, data: { rows: [...rows(80_000), last] } }
  const reducer = (state, action) => (action.layer && change(action.layer), { ...state })
  const store = storeOf(reducer, options, { layer, token: 'secret' })
  store.dispatch({ type: 'shown', layer })
  store.retrace.export()
  reads = 0
  store.dispatch({ type: 'shown', layer })
  expect(reads).toBe(0)
  expect(exported(store).history.entries.map((it) => it.sanitized)).not.toContain(true)
})

test.each([
  ['stateSanitizer', { stateSanitizer }],
  ['actionSanitizer', { actionSanitizer }],
])('an action that its reducer mutates does not count as sanitized: %s', (_, options) => {
  const store = storeOf((state, { row }) => (row && row.id++, { row }), options, {})
  store.dispatch({ type: 'added', row: { id: 1 } })
  const [entry] = exported(store).history.entries
  expect([entry.action.row, entry.sanitized]).toEqual([{ id: 1 }, undefined])
})

test.each([
  ['a small action', 1, () => {}],
  ['each row of a response', 5000, () => {}],
  ['an action that its reducer mutates too', 1, (row) => row.id++],
])('a sanitizer that changes %s in place marks its entry', (_, count, change) => {
  const actionSanitizer = (action) => {
    for (const row of action.data) row.tags = 'hidden'
    return action
  }
  const store = storeOf(
    (state, { data }) => (data && change(data[0]), state),
    { actionSanitizer },
    {},
  )
  store.dispatch({ type: 'loaded', data: rows(count) })
  expect(exported(store).history.entries[0].sanitized).toBe(true)
})

test.each([
  ['a skip is undone', ({ skip }) => (skip(2), skip(2, false))],
  ['an earlier entry is skipped', ({ skip }) => skip(1)],
  ['the run is replayed', ({ replay }) => replay()],
])('with a sanitizer and a reducer that mutates, %s', (_, operate) => {
  const reducer = (state, { type }) => {
    if (type === 'raise') state.row.price++
    return { ...state }
  }
  const store = storeOf(reducer, { stateSanitizer }, { row: { price: 1 } })
  for (const type of ['tick', 'raise']) store.dispatch({ type })
  operate(store.retrace)
  expect(store.getState().row.price).toBe(2)
  expect(exported(store).history.latest).toEqual({ row: { price: 2 }, token: 'hidden' })
})

test.each([
  ['Date', () => new Date(5)],
  ['RegExp', () => /a/],
  ['typed array', () => new Uint8Array(2)],
])('a sanitizer does not make one object of two equal ones: %s', (_, make) => {
  const store = storeOf(holder, { stateSanitizer }, { row: { at: make() }, other: { at: make() } })
  const steps = [
    (state) => ({ ...state, selected: state.row, chosen: state.other.at }),
    (state) => ({ ...state, row: { at: make() }, other: { at: make() } }),
  ]
  for (const step of steps) store.dispatch(set(step))
  const recorded = (state) => graphOf(state, { asRecorded: true })
  expect(recorded(exported(store).history.latest)).toBe(recorded(stateSanitizer(store.getState())))
})
