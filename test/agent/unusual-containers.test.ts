import { createSlice } from '@reduxjs/toolkit'
import { combineReducers } from 'redux'
import { describe, expect, test } from 'vitest'
import { childrenOf, valueAt } from '../../core/values/path.ts'
import { shapeOf } from '../../core/values/shape.ts'
import { exported, holder, idsOf, set, startRig, storeOf } from '../support/stores.ts'

const rows = Array.from({ length: 2000 }, (_, id) => ({ id }))
const table = () => Object.fromEntries(rows.map((row) => [`row-${row.id}`, row]))
const withTotal = (container, field) => Object.defineProperty(container, 'total', field)

test.each([
  ['a list with a named field', 0.8, () => Object.assign([...rows], { total: 1 })],
  ['a table with a hidden field', 3, () => withTotal(table(), { value: 1 })],
  ['a table with a getter', 3, () => withTotal(table(), { enumerable: true, get: () => 1 })],
  ['a table with a fixed field', 3, () => withTotal(table(), { enumerable: true, value: 1 })],
  ['a sealed table', 3, () => Object.seal(table())],
  ['a list that cannot grow', 0.8, () => Object.preventExtensions([...rows])],
  ['a Map with a field', 3, () => Object.assign(new Map(rows.entries()), { total: 1 })],
])('%s, which no patch could rebuild, is never thinned out', (_, maxMegabytes, make) => {
  const store = storeOf(holder, { maxMegabytes }, { container: make() })
  const made = new Map()
  for (let id = 1; id <= 150; id++) {
    store.dispatch(set(() => ({ container: make(), id })))
    made.set(id, store.getState().container)
    expect(idsOf(store).length).toBeGreaterThanOrEqual(Math.min(id, 4))
  }
  for (const id of idsOf(store))
    expect(store.retrace.stateAt(id).container === made.get(id)).toBe(true)
})

test.each([[['#0']], [['#key0']], [['#0', '##0', '#key0', '###key0']]])(
  'in a Map with the keys %j, a reference leads to the value or key that is meant',
  (names) => {
    const [key, value] = [{ is: 'key' }, { is: 'value' }]
    const map = new Map<unknown, unknown>([[key, value], ...names.map((name) => [name, { name }])])
    const store = storeOf(holder, {}, { map })
    store.dispatch(set(() => ({ map, key, value, last: map.get(names.at(-1)) })))

    const latest: any = exported(store).history.latest
    expect(latest).toEqual(store.getState())
    expect(latest.map.get(latest.key)).toBe(latest.value)
    const steps = childrenOf(shapeOf(latest.map)).map(([step]) => step)
    expect(steps.map((step) => valueAt(latest.map, [step]))).toEqual([...map.values()])
  },
)

describe('a field that no recording holds', () => {
  const key = Symbol('key')
  test.each([
    ['named, of a list, and changed', () => Object.assign([1], { total: 1 }), 'total', false],
    ['named, of a list, and deleted', () => Object.assign([1], { total: 1 }), 'total', true],
    ['under a symbol key of a list', () => Object.assign([1], { [key]: 1 }), key, false],
    ['under a symbol key, and deleted', () => ({ [key]: 1 }), key, true],
  ])('%s in place, comes back with a jump', (_, make, name, deletes) => {
    const store = storeOf(holder, {}, { box: make() })
    store.dispatch(set((state) => ({ ...state, n: 1 })))
    const { box } = store.getState()
    store.dispatch(set((state) => (deletes ? delete box[name] : box[name]++, { ...state, n: 2 })))
    store.retrace.jump(1)
    expect(store.getState().box[name]).toBe(1)
    expect(exported(store).status.rebuilt).toBe('mutation')
  })

  test('comes with an import, by way of the reducer', () => {
    const reducer = (state = Object.assign([], { total: 0 }), { type }) =>
      type === 'add' ? Object.assign([...state, 1], { total: state.total + 1 }) : state
    const [source, target] = [storeOf(reducer), storeOf(reducer)]
    source.dispatch({ type: 'add' })
    target.retrace.import(source.retrace.export())
    expect(target.getState().total).toBe(1)
  })
})

describe('a state from a recording is frozen as the app freezes its own', () => {
  const freeze = (value, spares = (_) => false) => {
    if (typeof value !== 'object' || !value || spares(value)) return value
    for (const child of Object.values(value)) freeze(child, spares)
    return Object.freeze(value)
  }
  class Row {
    tags = ['a']
  }
  const isRow = (value) => value instanceof Row
  const isDate = (value) => value instanceof Date
  const frozenness = (value) =>
    typeof value === 'object' ? [Object.isFrozen(value), Object.values(value).map(frozenness)] : []

  test.each([
    ['instances', () => new Row(), undefined],
    ['objects without a prototype', () => Object.assign(Object.create(null), new Row()), undefined],
    ['dates', () => ({ due: new Date(0) }), undefined],
    ['rows, but not their instances', () => ({ tags: [], inner: new Row() }), isRow],
    ['rows, but not their dates', () => ({ tags: [], due: new Date(0) }), isDate],
  ])('%s', (_, make, spares) => {
    const reducer = (state = freeze({ rows: [make()] }, spares), { type }) =>
      type === 'add' ? freeze({ rows: [...state.rows, make()] }, spares) : state
    const [source, target] = [storeOf(reducer), storeOf(reducer)]
    source.dispatch({ type: 'add' })
    target.retrace.import(source.retrace.export())
    expect(frozenness(target.getState())).toEqual(frozenness(source.getState()))
  })

  test('not at all, where only the initial state is frozen', () => {
    const initial = Object.freeze({ rows: null })
    const slice = (state = initial, { type }) => (type === 'load' ? { rows: [{ n: 0 }] } : state)
    const [source, target] = [0, 1].map(() => storeOf(combineReducers({ slice })))
    source.dispatch({ type: 'load' })
    target.retrace.import(source.retrace.export())
    expect(frozenness(target.getState())).toEqual(frozenness(source.getState()))
  })

  test.each([[[]], [['open']]])(
    "with Immer's instances, which stay draftable (after %j)",
    (types) => {
      class Letter {
        [Symbol.for('immer-draftable')] = true
        lines = []
      }
      const { reducer } = createSlice({
        name: 'desk',
        initialState: { letter: null },
        reducers: {
          open: (state) => void (state.letter = new Letter()),
          write: (state) => void state.letter.lines.push('Hello'),
        },
      })
      const [source, target] = [0, 1].map(() => storeOf(combineReducers({ desk: reducer })))
      for (const type of ['open', 'write']) source.dispatch({ type: `desk/${type}` })
      for (const type of types) target.dispatch({ type: `desk/${type}` })
      target.retrace.import(source.retrace.export())
      const { letter } = target.getState().desk
      expect([letter, letter.lines].map(Object.isFrozen)).toEqual([true, true])
      target.dispatch({ type: 'desk/write' })
      expect([letter, target.getState().desk.letter].map(({ lines }) => lines.length)).toEqual([
        1, 2,
      ])
    },
  )

  test('within a row that has two places in a folded entry', async () => {
    const rig = await startRig()
    const store = storeOf(holder, { url: rig.url, maxAge: 2 }, freeze({}))
    const change = (fields) => store.dispatch(set((it) => freeze({ ...it, ...fields(it) })))
    for (const tag of ['a', 'b']) {
      change(() => ({ rows: [{ meta: { tags: [tag] } }] }))
      change(({ rows }) => ({ chosen: rows[0] }))
    }
    const had = frozenness(store.getState())
    for (const n of [1, 2]) change(() => ({ n }))
    await store.retrace.flush()
    await rig.jump(2)
    expect(store.getState().chosen.meta.tags).toEqual(['a'])
    expect(frozenness(store.getState())).toEqual(had)
  })
})
