import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { parseRecording } from '../../core/recording/recording.ts'
import { download } from '../../inspector/sources/server.ts'
import { seeded } from '../support/arbitraries.ts'
import { countCalls } from '../support/count-calls.ts'
import { exported, holder, set, startRig, storeOf } from '../support/stores.ts'

const COUNT = 1500
// Rows differ in how many objects they hold, so their notes lie at uneven distances.
const makeRows = () =>
  Array.from({ length: COUNT }, (_, id) => ({
    id,
    parts: Array.from({ length: id % 12 }, () => ({ count: 0 })),
    meta: { count: 0 },
  }))

const stores = {
  'a first state': () => storeOf(holder, {}, { rows: makeRows() }),
  'a response': () => {
    const store = storeOf((state = {}, { rows }) => (rows ? { rows } : state))
    store.dispatch({ type: 'loaded', rows: makeRows() })
    return store
  },
  'a response in reverse': () => {
    const store = storeOf((state = {}, { rows }) => (rows ? { rows: rows.toReversed() } : state))
    store.dispatch({ type: 'loaded', rows: makeRows() })
    return store
  },
}

test.each(Object.entries(stores))('the audit names each mutated place in %s', (_, makeStore) => {
  const places = fc.uniqueArray(fc.nat(COUNT - 1), { minLength: 1, maxLength: 15 })
  const law = fc.property(places, (positions) => {
    const store = makeStore()
    store.dispatch(set((state) => state))
    const paths = positions.map((at) => {
      const { parts, meta } = store.getState().rows[at]
      ;(parts.at(-1) ?? meta).count++
      return ['rows', at, ...(parts.length > 0 ? ['parts', parts.length - 1] : ['meta']), 'count']
    })
    const { entries, latest } = exported(store).history
    const reported = entries.flatMap(({ warnings = [] }) => warnings.map(({ path }) => path))
    expect(reported.map(String).sort()).toEqual(paths.map(String).sort())
    expect(latest).toEqual(store.getState())
  })
  fc.assert(law, { ...seeded, numRuns: 8 })
})

test("the server's export has a mutation that no audit had come by", async () => {
  const rig = await startRig()
  const store = storeOf(holder, { url: rig.url }, { rows: makeRows() })
  await store.retrace.flush()
  const session = await rig.session()
  store.getState().rows[700].meta.count = 1
  store.dispatch(set((state) => state))
  const { history } = parseRecording(await download(rig.inspector.url, session))
  expect(history.latest).toEqual(store.getState())
})

test('an export audits a large state, though the last action has found it intact', () => {
  const rows = [...makeRows(), ...makeRows()]
  const store = storeOf(holder, {}, { rows, small: { count: 0 } })
  // Once the app is known to mutate, a state of this size is audited after each action.
  store.dispatch(set((state) => (state.small.count++, { ...state })))
  store.retrace.export()
  store.dispatch(set((state) => ({ ...state, n: 1 })))
  rows[2900].meta.count = 1
  expect(exported(store).history.latest).toEqual(store.getState())
})

test('a mutation among rows that point back at their list is recorded', () => {
  const rows: any[] = Array.from({ length: 300 }, (_, id) => ({ id }))
  for (const row of rows) row.list = rows
  const store = storeOf(holder, {}, { rows })
  store.dispatch(set((state) => (state.rows[5].id--, { ...state })))
  const { latest, entries } = exported(store).history
  expect(latest).toEqual(store.getState())
  expect(entries[0].warnings).toContainEqual(expect.objectContaining({ kind: 'mutation' }))
  expect(store.retrace.stateAt(0).rows[9].list[5].id).toBe(5)
})

describe('with an undo history of a long list', () => {
  const changes = [
    (rows, n) => rows.with(n * 7, { id: -n }),
    (rows, n) => [{ id: -n }, ...rows],
    (rows, n) => rows.toSpliced(n, 1).with(900, { id: -n }),
  ]
  function storeWithUndo() {
    const present = Array.from({ length: 2000 }, (_, id) => ({ id }))
    const reducer = (state, { n }: any) =>
      n
        ? { past: [...state.past, state.present], present: changes[n % 3](state.present, n) }
        : state
    const store = storeOf(reducer, {}, { past: [], present })
    for (let n = 1; n <= 60; n++) store.dispatch({ type: 'edit', n })
    return store
  }

  test('the audit looks at a row once, and not for each list that has it', () => {
    const store = storeWithUndo()
    expect(countCalls(WeakMap.prototype, 'get', store.retrace.flush)).toBeLessThan(40_000)
  })

  test('it finds the mutation of any row', () => {
    const store = storeWithUndo()
    const { past, present } = store.getState()
    for (const row of new Set<any>([present, ...past].flat())) row.isSeen = true
    expect(exported(store).history.latest).toEqual(store.getState())
  })
})
