import { configureStore, createEntityAdapter, createSlice } from '@reduxjs/toolkit'
import { describe, expect, onTestFinished, test } from 'vitest'
import { retrace } from '../../agent/index.ts'
import { graphOf } from '../support/graph.ts'
import { exported, storeOf } from '../support/stores.ts'

const COUNT = 400
const rows = (version = 0) =>
  Array.from({ length: COUNT }, (_, n) => ({
    id: `row-${n}`,
    name: `Row number ${n}`,
    version: n === 7 ? version : 0,
    tags: ['a', 'b'],
  }))
const flat = (list) => list.map(({ id, name, version }) => ({ id, name, version }))
const byId = (list) => Object.fromEntries(list.map((row) => [row.id, row]))
const recorded = (value) => graphOf(value, { asRecorded: true })

/** Stores what `keep` makes of a first response and then of a second. */
function reload(keep, first, second) {
  const reducer = (state, { data }) => (data ? { table: keep(data, state.table) } : state)
  const store = storeOf(reducer, {}, { table: undefined })
  store.dispatch({ type: 'loaded', data: first })
  const before = recorded(store.getState())
  store.dispatch({ type: 'loaded', data: second })
  const { history } = exported(store)
  expect(recorded(history.stateAt(1))).toBe(before)
  expect(recorded(history.stateAt(2))).toBe(recorded(store.getState()))
  expect(recorded(store.retrace.stateAt(1))).toBe(before)
  const { patch, warnings = [] } = history.entries[1] as any
  return { op: patch?.children[0][1].op, warnings }
}

describe('a table that a response fills anew', () => {
  test.each([
    ['copies of its rows', (data) => data.map((row) => ({ ...row, seen: false }))],
    ['flat copies', flat],
    ['its rows by id', (data, old) => ({ ...old, ...byId(data) })],
    ['its rows in a Map', (data) => new Map(data.map((row) => [row.id, row]))],
    ['its rows in groups', (data) => data.map((row) => [row])],
    ['rows with a Date', (data) => data.map(({ id, version }) => ({ id, at: new Date(version) }))],
  ])('is written whole: %s', (_, keep) => {
    expect(reload(keep, rows(), rows(1))).toEqual({ op: 'set', warnings: [] })
  })

  test("is written whole after Redux Toolkit's upsertMany", () => {
    const adapter = createEntityAdapter<any>()
    const { reducer, actions } = createSlice({
      name: 'rows',
      initialState: adapter.getInitialState(),
      reducers: { loaded: adapter.upsertMany },
    })
    const store: any = configureStore({
      reducer,
      middleware: () => [] as any,
      enhancers: () => [retrace({ url: false })] as any,
    })
    onTestFinished(() => store.retrace.close())
    for (const version of [0, 1]) store.dispatch(actions.loaded(rows(version)))
    const { history } = exported(store)
    expect(history.entries[1].patch).toMatchObject({ children: [['entities', { op: 'set' }]] })
    expect(history.stateAt(2)).toEqual(store.getState())
  })

  test('is known for an equal copy', () => {
    const { warnings } = reload(flat, rows(), rows())
    expect(warnings).toEqual([{ kind: 'equal-copy', path: ['table'] }])
  })

  test('is no equal copy of rows that were mutated to match it', () => {
    const keep = (data, old = []) => {
      for (const [at, row] of old.entries()) Object.assign(row, flat([data[at]])[0])
      return flat(data)
    }
    const long = (name) => [
      ...Array.from({ length: 30 }, () => rows()).flat(),
      { id: 'last', name },
    ]
    const { warnings } = reload(keep, long('before'), long('after'))
    expect(warnings.map(({ kind }) => kind)).not.toContain('equal-copy')
  })

  test('lets no secret out', () => {
    const store = storeOf((state, { data }) => (data ? data.map((row) => ({ ...row })) : state), {
      redact: ['name'],
    })
    for (const version of [0, 1]) store.dispatch({ type: 'loaded', data: rows(version) })
    expect(store.retrace.export()).not.toContain('Row number')
  })
})

test.each([
  ['keep a part of the old ones', (row, old) => ({ ...old, version: row.version + 1 })],
  [
    'keep long series',
    (row, old) => ({ id: row.id, series: [...(old.series ?? Array(200).fill(1)), 2] }),
  ],
  [
    'keep long texts',
    (row, old) => ({ ...flat([row])[0], text: 'word '.repeat(300), isOld: old !== row }),
  ],
])('rows that %s are still written as edits', (_, merge) => {
  const keep = (data, old) => data.map((row, at) => merge(row, old?.[at] ?? row))
  expect(reload(keep, rows(), rows(1)).op).toBe('edit')
})

test('the tables that one response has written whole come to a few times its own length', () => {
  const tables = (data) => Array.from({ length: 20 }, () => flat(data))
  const store = storeOf((state, { data }) => (data ? tables(data) : state), {}, tables(rows()))
  const { length } = store.retrace.export()
  const data = rows(1)
  store.dispatch({ type: 'loaded', data })
  expect(store.retrace.export().length - length).toBeLessThan(4 * JSON.stringify(data).length)
})
