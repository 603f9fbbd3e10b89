import { configureStore, createSlice } from '@reduxjs/toolkit'
import * as Immutable from 'immutable'
import { expect, test } from 'vitest'
import { retrace } from '../../../agent/index.ts'
import { exported, holder, idsOf, set, startRig, storeOf } from '../../support/stores.ts'

const Point = Immutable.Record({ x: 0, y: 0 })
class Money {
  constructor(public cents: number) {}
  get text() {
    return `$${this.cents / 100}`
  }
}
class Basket extends Map {}
class Declined extends Error {}
const format = (n) => `${n}`
const LOADING = Symbol('loading')

/** A store whose one action puts a value in the state. Its state shows the app's kinds of value. */
const storeFor = (value: unknown, examples: unknown, options = {}) =>
  storeOf((state, { type }) => (type === 'put' ? { ...state, value } : state), options, {
    examples,
  })

function exportOf(value: unknown): string {
  const source = storeFor(value, null)
  source.dispatch({ type: 'put' })
  return source.retrace.export()
}

const collections = Immutable.fromJS({ spec: { paths: [{ get: true }] } }).merge({
  ordered: Immutable.OrderedMap([
    ['b', 1],
    ['a', 2],
  ]),
  sets: [Immutable.Set([1]), Immutable.OrderedSet([2, 1])],
  stack: Immutable.Stack([1, 2]),
  byKey: Immutable.Map([[Immutable.List([1]), Point({ x: 3 })]]),
})

test.each<[string, unknown, (imported: any) => unknown, unknown]>([
  [
    'Immutable.js collections',
    collections,
    (it) => [
      it.getIn(['spec', 'paths', 0, 'get']),
      it.toJS(),
      it.get('stack').peek(),
      it.get('byKey').get(Immutable.List([1])) instanceof Point,
    ],
    [true, collections.toJS(), 1, true],
  ],
  ['a class', [new Money(150)], (it) => it[0].text, '$1.5'],
  [
    'a class that extends Map',
    new Basket([['a', new Money(5)]]),
    (it) => [it instanceof Basket, it.get('a').text],
    [true, '$0.05'],
  ],
  [
    'a class that extends Error',
    new Declined('no'),
    (it) => [it instanceof Declined, it.message],
    [true, 'no'],
  ],
  ['a function and a symbol', { format, status: LOADING }, (it) => it, { format, status: LOADING }],
])('an import gives the app its own %s', (_, value, read, expected) => {
  // Nothing in this store shows them, until its reducer is tried on the file's actions.
  const store = storeFor(value, null)
  store.retrace.import(exportOf(value))
  expect(read(store.getState().value)).toEqual(expected)
  expect(exported(store).status.rebuilt).toBe('recording')
})

class Secretive {
  #code = 1
  items = [this.#code]
}

test.each<[string, unknown, unknown, string]>([
  ['a class that the app does not show', new Money(1), null, 'value is a stand-in for Money'],
  [
    'a class with private fields',
    new Secretive(),
    new Secretive(),
    'value is a stand-in for Secretive',
  ],
  [
    'a name that two classes have',
    new Money(1),
    [new Money(1), new (class Money {})()],
    'stand-in for Money',
  ],
  ['a promise', [Promise.resolve()], Promise.resolve(), 'value[0] is a stand-in for Promise'],
  ['Immutable.js, in an app without it', collections, null, 'stand-in for Immutable.Map'],
])('an import with %s is refused, and changes nothing', (_, value, examples, reason) => {
  const store = storeOf(holder, {}, { examples })
  store.dispatch(set((state) => ({ ...state, n: 1 })))
  const state = store.getState()
  expect(() => store.retrace.import(exportOf(value))).toThrow(reason)
  expect(store.getState()).toBe(state)
  expect(idsOf(store)).toEqual([1])
})

test('a jump to an entry that only the server has gives the app its own kinds too', async () => {
  const rig = await startRig()
  const store = storeOf(
    holder,
    { url: rig.url, maxAge: 2 },
    Immutable.Map({ list: Immutable.List() }),
  )
  for (const cents of [1, 2, 3]) {
    store.dispatch(set((state) => state.update('list', (list) => list.push(new Money(cents)))))
    await store.retrace.flush()
  }
  await rig.jump(1)
  expect(
    store
      .getState()
      .get('list')
      .map(({ text }) => text)
      .toArray(),
  ).toEqual(['$0.01'])
})

test("an imported state is frozen where Redux Toolkit's own is", () => {
  const { reducer, actions } = createSlice({
    name: 'list',
    initialState: [] as object[],
    reducers: { added: (list) => void list.push({}) },
  })
  const create = (): any =>
    configureStore({
      reducer: { list: reducer },
      enhancers: (getDefault) => getDefault().prepend(retrace({ url: false })),
    })
  const [source, store] = [create(), create()]
  source.dispatch(actions.added())
  store.retrace.import(source.retrace.export())
  const frozen = (state) => [state, state.list, state.list[0]].map(Object.isFrozen)
  expect(frozen(store.getState())).toEqual(frozen(source.getState()))
})

test('a list that is mutated within Immutable.js collections is recorded, and undone for a replay', () => {
  const Todo = Immutable.Record({ tags: null as any })
  const store = storeOf(
    (state = Immutable.Map({ todos: Immutable.List([Todo({ tags: [] })]) }), { type }) => {
      if (type === 'tag') state.get('todos').first().tags.push(1)
      return state
    },
  )
  for (const type of ['tag', 'tag']) store.dispatch({ type })
  expect(exported(store).history.entries[0].warnings).toEqual([
    { kind: 'mutation', path: ['todos', 0, 'tags'] },
  ])
  store.retrace.skip(2)
  store.retrace.replay()
  expect(store.getState().getIn(['todos', 0]).tags).toEqual([1])
})
