import { combineReducers } from 'redux'
import { expect, test } from 'vitest'
import { captureWarnings, storeOf } from '../support/stores.ts'

// A reducer puts an object of its module in the state, and a later action mutates it there.

function storeAfter(reducer, ...types: string[]) {
  captureWarnings()
  const store = storeOf(reducer)
  types.forEach((type, at) => store.dispatch({ type, n: at + 1 }))
  return store
}

test('a return to the initial state replays as it ran, each time, and leaves that object alone', () => {
  const initial = { items: [] as number[] }
  const reducer = (state = initial, { type, n }: any) => {
    if (type === 'add') state.items.push(n)
    return type === 'logout' ? initial : { ...state }
  }
  const store = storeAfter(reducer, 'add', 'logout', 'add')
  for (let times = 0; times < 3; times++) {
    expect(store.retrace.replay()).toEqual({ changed: [] })
    expect([store.getState().items, initial.items]).toEqual([
      [1, 3],
      [1, 3],
    ])
  }
  store.retrace.skip(1)
  expect(store.getState().items).toEqual([3])
})

const ways = {
  'in a new row': (state, defaults) => ({ rows: [...state.rows, { ...defaults }] }),
  'in a Map': (state, { tags }) => ({ rows: [...state.rows, { tags, all: new Map([[1, tags]]) }] }),
  'by a push': (state, defaults) => (state.rows.push(defaults), state),
}

test.each(Object.keys(ways))('defaults that come %s are as they were at first', (way) => {
  const defaults = { tags: [] }
  const reducer = (state: any = { rows: [] }, { type, n }: any) => {
    if (type === 'tag') state.rows[0].tags.push(n)
    return type === 'add' ? ways[way](state, defaults) : state
  }
  const store = storeAfter(reducer, 'add', 'tag', 'add')
  const tags = () => store.getState().rows.map((row) => row.tags)
  expect(store.retrace.replay()).toEqual({ changed: [] })
  expect([store.retrace.stateAt(1).rows[0].tags, ...tags()]).toEqual([[], [2], [2]])
  expect(tags()[0]).toBe(tags()[1])
  store.retrace.skip(2)
  expect([...tags(), defaults.tags]).toEqual([[], [], [2]])
})

test('a slice that is added later starts empty in a replay', () => {
  const initial: number[] = []
  const items = (state = initial, { type, n }: any) => (type === 'add' && state.push(n), state)
  const other = (state = 0) => state
  const store = storeAfter(combineReducers({ other }), 'tick')
  store.replaceReducer(combineReducers({ other, items }))
  store.dispatch({ type: 'add', n: 7 })
  store.retrace.replay()
  expect([store.getState().items, initial]).toEqual([[7], [7]])
})
