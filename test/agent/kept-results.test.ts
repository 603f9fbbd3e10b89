// An entry that cannot run again keeps its result only on the very state that it was made from.

import { describe, expect, test } from 'vitest'
import { storeOf } from '../support/stores.ts'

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
  store.dispatch({ type: 'load', text: 'x'.repeat(200_000) })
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
