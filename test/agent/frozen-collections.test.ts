import { runInNewContext } from 'node:vm'
import { freeze } from '@reduxjs/toolkit'
import { describe, expect, test } from 'vitest'
import { encode } from '../../core/values/encode.ts'
import { exported, holder, idsOf, set, storeOf } from '../support/stores.ts'

const frozenRows = () => Array.from({ length: 400 }, (_, id) => Object.freeze({ id }))

/** Each gives a store whose state is frozen, and has the collection. */
const arrivals = {
  'in the first state': (value) => storeOf(holder, {}, Object.freeze({ value })),
  'from a reducer': (value) =>
    after(
      {},
      set(() => Object.freeze({ value })),
    ),
  'with an action': (value) => after({}, { ...set(() => Object.freeze({ value })), value }),
  'in place of another': (value) =>
    after(
      Object.freeze({ value: Object.freeze(new value.constructor()) }),
      set(() => Object.freeze({ value })),
    ),
  'within a response': (value) =>
    after(
      {},
      set(() => Object.freeze([...frozenRows(), value])),
    ),
}

function after(state, action) {
  const store = storeOf(holder, {}, state)
  store.dispatch(action)
  return store
}

describe.each([
  ['Map', () => new Map([['a', 1]]), (map) => map.set('b', 2)],
  ['Map of another realm', () => runInNewContext('new Map()'), (map) => map.set('b', 2)],
  ['Set', () => new Set([1]), (members) => members.delete(1)],
])('`Object.freeze` does not keep a %s from changing', (_, make, mutate) => {
  test.each(Object.keys(arrivals))('so its mutation is found and undone: %s', (arrival) => {
    const collection = Object.freeze(make())
    const store = arrivals[arrival](collection)
    store.dispatch({ type: 'tick' })
    const [id, before] = [idsOf(store).at(-1), encode(store.getState())]
    store.dispatch(set((state) => (mutate(collection), state)))

    const { history } = exported(store)
    expect(encode(history.latest)).toBe(encode(store.getState()))
    expect(history.entries.at(-1).warnings).toMatchObject([{ kind: 'mutation' }])
    expect(encode(store.retrace.stateAt(id))).toBe(before)
  })
})

test.each([
  ['Immer', (map) => freeze(map, true)],
  ['`Object.freeze`', Object.freeze],
])('a state with a Map that %s has frozen comes back as the very same', (_, lock) => {
  const first = Object.freeze({ map: lock(new Map([['a', Object.freeze({ n: 1 })]])) })
  const store = after(
    first,
    set(() => ({})),
  )
  store.retrace.jump(0)
  expect(store.getState()).toBe(first)
})
