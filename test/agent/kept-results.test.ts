// An entry that cannot run again keeps its result only on the very state that it was made from.

import { describe, expect, test } from 'vitest'
import { exported, holder, set, startRig, storeOf } from '../support/stores.ts'

const KEY = Symbol('key')
const constant = (value: number) => () => value
const classOf = () => class Box {}
class Private {
  #value: number
  constructor(value: number) {
    this.#value = value
  }
  get value() {
    return this.#value
  }
}

/** Its entries are `change`, and a pause that is too heavy to keep its action. */
function storeAfter(first: object, change: (state) => object) {
  const reducer = (state = first, { type }) =>
    type === 'change' ? change(state) : type === 'load' ? { ...state, isLoaded: true } : state
  const store = storeOf(reducer, { maxMegabytes: 1 })
  store.dispatch({ type: 'change' })
  store.retrace.pause(true)
  store.dispatch({ type: 'load', text: 'x'.repeat(500_000) })
  store.retrace.pause(false)
  return store
}

describe('a skip is refused if the state before such an entry would differ', () => {
  const row = { id: 1 }
  const to = (value: unknown) => (state) => ({ ...state, value })

  test.each([
    ['by two objects for one', { row, value: { id: 1 } }, to(row)],
    ['by one object for two', { row, value: row }, to({ id: 1 })],
    [
      'in what it shares with a list that is the same',
      { rows: [[row]], value: { id: 1 } },
      to(row),
    ],
    ['in a closure', { value: constant(1) }, to(constant(2))],
    ['in a private field', { value: new Private(1) }, to(new Private(2))],
    ['under a symbol key', { value: { [KEY]: 1 } }, to({ [KEY]: 2 })],
    ["in a list's named field", { value: [1] }, to(Object.assign([1], { total: 5 }))],
    ['in a class of the same name', { value: new (classOf())() }, to(new (classOf())())],
  ])('%s', (_, first, change) => {
    const store = storeAfter(first, change)
    const state = store.getState()
    expect(() => store.retrace.skip(1)).toThrow(/Entry 2 .* would now be another/)
    expect(store.getState()).toBe(state)
  })
})

test('an equal copy in the same places is no difference', () => {
  const first = { rows: [{ id: 1, at: new Date(0) }], format: constant(1) }
  const store = storeAfter(first, (state) => ({ ...state, rows: structuredClone(state.rows) }))
  store.retrace.skip(1)
  expect(store.getState()).toEqual({ ...first, isLoaded: true })
})

describe('a pause in which an action holds a row', () => {
  const reducer = (rows: any[] = [], { type, row }) => {
    if (type === 'make') return [...rows, { tags: [] }]
    if (type === 'add') return [...rows, row]
    if (type === 'push') rows.push({ tags: [] })
    return type === 'delete' ? rows.filter((other) => other !== row) : rows
  }
  function storeThatDeletes(first: object) {
    const store = storeOf(reducer)
    store.dispatch({ type: 'add', row: { id: 1 } })
    store.retrace.pause(true)
    store.dispatch(first)
    store.dispatch({ type: 'other', payload: {} })
    store.dispatch({ type: 'delete', row: store.getState()[1] })
    store.retrace.pause(false)
    return store
  }

  test('that a reducer made in that pause keeps its result, as the row would be made anew', () => {
    const store = storeThatDeletes({ type: 'make' })
    expect(store.retrace.replay().changed).toEqual([])
    expect(() => store.retrace.skip(1)).toThrow('Entry 2')
    expect(store.getState()).toEqual([{ id: 1 }])
  })

  test('that a reducer pushed in that pause keeps its result too', () => {
    const store = storeOf(reducer, {}, [])
    store.dispatch({ type: 'push' })
    store.retrace.pause(true)
    store.dispatch({ type: 'push' })
    store.dispatch({ type: 'delete', row: store.getState()[1] })
    store.retrace.pause(false)
    expect(store.retrace.replay().changed).toEqual([])
    expect(store.getState()).toHaveLength(1)
  })

  test('that an action brought runs again', () => {
    const store = storeThatDeletes({ type: 'add', row: { id: 2 } })
    store.retrace.skip(1)
    expect(store.getState()).toEqual([])
  })
})

test('an edit of a row that a skip has removed says so', async () => {
  const rig = await startRig()
  const store = storeOf(holder, { url: rig.url }, { rows: [] })
  store.dispatch(set(() => ({ rows: [{ count: 1 }] })))
  await rig.command({ type: 'edit', path: ['rows', 0, 'count'], value: '2' })
  store.retrace.skip(1)
  expect(exported(store).history.entries[1]!.error).toMatchObject({
    message: 'Cannot edit rows.0.count: the state has no rows.0.',
  })
})

test("redux-persist's entry keeps what the state shares after a skip", () => {
  const reducer = (state: any = { rows: [{ n: 0 }] }, { type }) => {
    if (type === 'save') return { ...state, saved: state.rows }
    if (type === 'persist/PERSIST') return { ...state, _persist: { rehydrated: false } }
    return type === 'copy' ? { ...state, rows: [{ n: 0 }] } : state
  }
  const store = storeOf(reducer)
  for (const type of ['save', 'copy', 'persist/PERSIST']) store.dispatch({ type })
  store.retrace.skip(2)
  expect(store.getState()._persist).toEqual({ rehydrated: false })
  expect(store.getState().saved).toBe(store.getState().rows)
})
