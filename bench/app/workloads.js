import { configureStore, createEntityAdapter, createSlice } from '@reduxjs/toolkit'
import { createApi } from '@reduxjs/toolkit/query'
import { legacy_createStore } from 'redux'
import reduxUndo from 'redux-undo'

/** About 200 bytes of JSON. */
const row = (id) => ({
  id: `row-${id}`,
  name: `Product number ${id}`,
  price: (id * 7919) % 10_007,
  inStock: id % 3 > 0,
  tags: ['home', 'garden'],
  note: 'A line of text that describes this row, as most rows of most tables have.',
  version: 0,
})

export const rows = (count, from = 0) =>
  Array.from({ length: count }, (_, index) => row(from + index))

export const freeze = (value) =>
  typeof value === 'object' ? (Object.values(value).forEach(freeze), Object.freeze(value)) : value

export function tables(size, count = 10) {
  const table = (n) => [`table${n}`, Object.fromEntries(rows(size).map((it) => [it.id, it]))]
  return Object.fromEntries(Array.from({ length: count }, (_, n) => table(n)))
}

export function editRow(state, { table, id, version }) {
  return { ...state, [table]: { ...state[table], [id]: { ...state[table][id], version } } }
}

export const edit =
  (size, count = 10) =>
  (n) => ({
    type: 'rows/edited',
    table: `table${n % count}`,
    id: `row-${(n * 31) % size}`,
    version: n + 1,
  })

export function plain(start, update, wrap = (reducer) => reducer) {
  return (enhancer) => {
    const first = start()
    const reducer = (state = first, action) =>
      action.type.startsWith('rows/') ? update(state, action) : state
    return legacy_createStore(wrap(reducer), enhancer)
  }
}

function toolkit() {
  const adapter = createEntityAdapter()
  const slice = createSlice({
    name: 'rows',
    initialState: () => adapter.setAll(adapter.getInitialState(), rows(500)),
    reducers: { edited: adapter.updateOne },
  })
  const api = createApi({
    baseQuery: (page) => ({ data: rows(20, page) }),
    endpoints: (build) => ({ page: build.query({ query: (page) => page }) }),
  })
  return {
    store: (enhancer) =>
      configureStore({
        reducer: { rows: slice.reducer, api: api.reducer },
        middleware: (getDefault) =>
          getDefault({ immutableCheck: false, serializableCheck: false }).concat(api.middleware),
        enhancers: (getDefault) => getDefault().concat(enhancer ?? []),
        devTools: false,
      }),
    action: (n) =>
      n % 5
        ? slice.actions.edited({ id: `row-${n % 500}`, changes: { version: n } })
        : api.endpoints.page.initiate(n % 100, { forceRefetch: true, subscribe: false }),
  }
}

/** Each action brings the next value whole, as a controlled editor's or grid's `onChange` does. */
function controlled(start, change) {
  let value
  return {
    store: plain(
      () => ({ value: (value = start()) }),
      (_, action) => ({ value: action.value }),
    ),
    action: (n) => ({ type: 'rows/changed', value: (value = change(value, n)) }),
  }
}

/** Each action holds a row of a table that is frozen, as Redux Toolkit's are. */
function selection() {
  let table
  return {
    store: plain(
      () => freeze({ table: (table = tables(10_000, 1).table0) }),
      (state, { row }) => Object.freeze({ ...state, row }),
    ),
    action: (n) => ({ type: 'rows/selected', row: table[`row-${(n * 31) % 10_000}`] }),
  }
}

const series = (length, from) => Array.from({ length }, (_, n) => ((from + n) * 7919) % 101)

const tableWorkload = (size) => ({ store: plain(() => tables(size), editRow), action: edit(size) })

/** `counts`: how many actions are timed on the bare store and Retrace, and how many on the peers. */
export const workloads = {
  '10 KB, edit one row': { ...tableWorkload(5), counts: [50_000, 2000] },
  '1 MB, edit one row': { ...tableWorkload(500), counts: [8000, 40] },
  '10 MB, edit one row': { ...tableWorkload(5000), counts: [600, 6] },
  '10,000 rows, insert in front': {
    store: plain(
      () => ({ list: rows(10_000) }),
      ({ list }, { item }) => ({ list: [item, ...list] }),
    ),
    action: (n) => ({ type: 'rows/added', item: row(10_000 + n) }),
    counts: [2000, 15],
  },
  'redux-undo over 100 KB': {
    store: plain(
      () => tables(50),
      editRow,
      (reducer) => (reduxUndo.default ?? reduxUndo)(reducer, { limit: 11 }),
    ),
    action: edit(50),
    counts: [20_000, 50],
  },
  '10,000 rows, sort': {
    store: plain(
      () => ({ list: rows(10_000) }),
      ({ list }, { by }) => ({ list: list.toSorted((a, b) => (a[by] < b[by] ? -1 : 1)) }),
    ),
    action: (n) => ({ type: 'rows/sorted', by: n % 2 ? 'name' : 'price' }),
    counts: [100, 10],
  },
  '10,000 rows, filter': {
    store: plain(
      () => ({ all: rows(10_000), shown: [] }),
      ({ all }, { most }) => ({ all, shown: all.filter(({ price }) => price < most) }),
    ),
    action: (n) => ({ type: 'rows/filtered', most: 1000 + (n % 5) * 1000 }),
    counts: [1000, 10],
  },
  '10,000 rows, edit each': {
    store: plain(
      () => ({ list: rows(10_000) }),
      ({ list }, { version }) => ({ list: list.map((row) => ({ ...row, version })) }),
    ),
    action: (n) => ({ type: 'rows/marked', version: n + 1 }),
    counts: [20, 10],
  },
  '10,000 points, move each': {
    store: plain(
      () => ({ points: Array.from({ length: 10_000 }, (_, x) => ({ x, y: 0 })) }),
      ({ points }, { phase }) => ({
        points: points.map(({ x }) => ({ x, y: Math.sin(x + phase) })),
      }),
    ),
    action: (n) => ({ type: 'rows/moved', phase: n }),
    counts: [60, 20],
  },
  '10,000 rows, sanitize each': {
    store: plain(
      () => ({ list: rows(10_000), page: 0 }),
      (state, { page }) => ({ ...state, page }),
    ),
    action: (n) => ({ type: 'rows/paged', page: n + 1 }),
    options: {
      stateSanitizer: (state) => ({
        ...state,
        list: state.list.map((row) => ({ ...row, note: '' })),
      }),
    },
    counts: [60, 10],
  },
  '10,000 rows, set with one edit': {
    ...controlled(
      () => rows(10_000),
      (list, n) => list.with(n, { ...list[n], version: n + 1 }),
    ),
    counts: [400, 10],
  },
  '10,000 rows, copy deeply': {
    store: plain(
      () => tables(10_000, 1),
      (state, { table, id, version }) => {
        const copy = structuredClone(state)
        copy[table][id].version = version
        return copy
      },
    ),
    action: edit(10_000, 1),
    counts: [20, 10],
  },
  '10,000 frozen rows, select one': { ...selection(), counts: [2000, 15] },
  '200 series of 1,000, slide each': {
    store: plain(
      () => ({ all: series(200, 0).map((from) => series(1000, from)) }),
      ({ all }, { values }) => ({ all: all.map((old, at) => [...old.slice(1), values[at]]) }),
    ),
    action: (n) => ({ type: 'rows/ticked', values: series(200, n) }),
    counts: [100, 20],
  },
  '1 MB of text, one keystroke': {
    ...controlled(
      () => 'A line of text.\n'.repeat(62_500),
      (text, n) => `${text.slice(0, 500_000 + n)}x${text.slice(500_000 + n)}`,
    ),
    counts: [400, 15],
  },
  '1 MB of a log, one more line': {
    store: plain(
      () => ({ log: Array.from({ length: 50_000 }, (_, n) => `Line ${n} of a log\n`).join('') }),
      ({ log }, { line }) => ({ log: log.slice(line.length) + line }),
    ),
    action: (n) => ({ type: 'rows/logged', line: `Line ${n} at its end\n` }),
    counts: [400, 15],
  },
  'a 5 MB response': {
    store: plain(
      () => ({ data: [] }),
      (_, { data }) => ({ data }),
    ),
    action: (n) => ({ type: 'rows/loaded', data: rows(25_000, n * 25_000) }),
    counts: [6, 3],
  },
  'Map of 10,000, edit one': {
    store: plain(
      () => ({ map: new Map(rows(10_000).map((it) => [it.id, it])) }),
      ({ map }, { id, version }) => ({ map: new Map(map).set(id, { ...map.get(id), version }) }),
    ),
    action: edit(10_000),
    counts: [600, 600],
  },
  'Redux Toolkit and RTK Query': { ...toolkit(), counts: [2000, 100] },
}
