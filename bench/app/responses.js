// 5 MB responses of the kinds that apps load, and what their reducers do with them.
import { createEntityAdapter, createSlice } from '@reduxjs/toolkit'
import { fromJS } from 'immutable'
import moment from 'moment'
import { legacy_createStore } from 'redux'
import { freeze, plain, rows } from './workloads.js'

export const ROWS = 25_000

const inGroups = (items, size) =>
  Array.from({ length: items.length / size }, (_, n) => items.slice(n * size, (n + 1) * size))

class Row {}

const withParts = ({ id, name, price, note }) => ({
  id,
  owner: { id: price, name },
  address: { note, place: { lat: price / 7, lng: price / 9 } },
})

/** A hundred points for each twentieth row. */
const asOutlines = (data) =>
  inGroups(data, 20).map(([{ id, price }]) => ({
    id,
    ring: Array.from({ length: 100 }, (_, n) => [price + n / 7, price - n / 9]),
  }))

/** The rows of the first response come again, with one in a hundred changed. */
const polled = (data, n) =>
  rows(data.length).map((row, at) => (at % 100 ? row : { ...row, version: n }))

const withoutData = (value) => ({ ...value, data: 'left out' })

const copies = (data) => data.map((row) => ({ ...row, seen: false }))

const entities = (method) => (enhancer) => {
  const adapter = createEntityAdapter()
  const { reducer } = createSlice({
    name: 'rows',
    initialState: adapter.getInitialState(),
    reducers: { loaded: (state, { data }) => adapter[method](state, data) },
  })
  return legacy_createStore(reducer, enhancer)
}

/**
 * `reshape` gives what the server sends in place of the rows, and `prepare` what the app makes of that
 * before the dispatch. `keep` is what the reducer stores.
 */
function response({
  reshape = (data) => data,
  prepare = (data) => data,
  keep = (data) => data,
  ...rest
}) {
  return {
    store: plain(
      () => ({ data: [] }),
      (state, { data }) => ({ data: data ? keep(data, state.data) : state.data }),
    ),
    action: (n, count = ROWS) => ({
      type: 'rows/loaded',
      data: prepare(JSON.parse(JSON.stringify(reshape(rows(count, n * count), n)))),
    }),
    counts: [6, 3],
    ...rest,
  }
}

export const responses = {
  plain: response({}),
  frozen: response({ prepare: freeze }),
  nested: response({ prepare: (data) => inGroups(inGroups(data, 50), 10) }),
  redacted: response({ options: { redact: ['password'] } }),
  sanitized: response({ options: { stateSanitizer: withoutData, actionSanitizer: withoutData } }),
  text: response({ prepare: JSON.stringify }),
  parts: response({ reshape: (data) => data.map(withParts) }),
  outlines: response({ reshape: asOutlines }),
  gaps: response({ prepare: (data) => data.map((row) => Object.assign(row, { tag: undefined })) }),
  dates: response({
    prepare: (data) => data.map((row) => Object.assign(row, { at: new Date(row.price) })),
  }),
  moments: response({
    prepare: (data) => data.map((row) => Object.assign(row, { at: moment(row.price) })),
    counts: [2, 2],
  }),
  instances: response({ prepare: (data) => data.map((row) => Object.assign(new Row(), row)) }),
  appended: response({ keep: (data, old) => old.concat(data) }),
  keyed: response({ keep: (data) => Object.fromEntries(data.map((row) => [row.id, row])) }),
  entities: response({ store: entities('setAll') }),
  mapped: response({ keep: (data) => new Map(data.map((row) => [row.id, row])) }),
  immutable: response({ keep: (data) => fromJS(data) }),
  copied: response({ keep: copies }),
  polled: response({ reshape: polled, keep: copies }),
  upserted: response({ reshape: polled, store: entities('upsertMany'), counts: [3, 3] }),
}
