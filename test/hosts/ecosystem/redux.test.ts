import {
  combineSlices,
  configureStore,
  createListenerMiddleware,
  createSlice,
} from '@reduxjs/toolkit'
import { enableMapSet, produce } from 'immer'
import { List, Map as ImmutableMap } from 'immutable'
import * as redux5 from 'redux'
import { persistReducer, persistStore } from 'redux-persist'
import createSagaMiddleware from 'redux-saga'
import { put, takeEvery } from 'redux-saga/effects'
import { thunk } from 'redux-thunk'
import reduxUndo, { ActionCreators } from 'redux-undo'
import * as redux4 from 'redux4'
import { createSelector } from 'reselect'
import { expect, onTestFinished, test, vi } from 'vitest'
import { composeWithDevTools, retrace, retraceMiddleware } from '../../../agent/index.ts'
import { diffValues, flatten } from '../../../core/query/diff.ts'
import { isEqual } from '../../../core/values/equal.ts'
import { add, calculator, exported, startRig, storeOf } from '../../support/stores.ts'

enableMapSet()
const undoable = (reduxUndo as any).default ?? reduxUndo
const on =
  (start, update) =>
  (state = start, action) =>
    action.type === 'add' ? update(state, action.by) : state
const sum = (numbers) => [...numbers].reduce((total, n) => total + n, 0)
const classic =
  (redux, reducer, ...middleware) =>
  (url) =>
    redux.legacy_createStore(
      reducer,
      composeWithDevTools({ url })(redux.applyMiddleware(...middleware)),
    )

function memoryStorage() {
  const items = new Map<string, string>()
  return {
    items,
    getItem: vi.fn(async (key) => items.get(key)),
    setItem: async (key, value) => void items.set(key, value),
    removeItem: async (key) => void items.delete(key),
  }
}

test.each<[string, (url: string) => any, (state: any) => number]>([
  [
    'Redux 4',
    classic(redux4, redux4.combineReducers({ calculator })),
    (state) => state.calculator.n,
  ],
  [
    'Redux 5',
    classic(redux5, redux5.combineReducers({ calculator })),
    (state) => state.calculator.n,
  ],
  ['redux-thunk', classic(redux5, calculator, thunk), ({ n }) => n],
  ['redux-saga', classic(redux5, calculator, createSagaMiddleware()), ({ n }) => n],
  [
    'the listener middleware',
    classic(redux5, calculator, createListenerMiddleware().middleware),
    ({ n }) => n,
  ],
  [
    'Immer with Maps',
    classic(
      redux5,
      on(
        new Map(),
        produce((map: any, by: any) => void map.set(by, new Set([by]))),
      ),
    ),
    (map) => sum(map.keys()),
  ],
  [
    'reselect',
    classic(
      redux5,
      on({ list: [] }, ({ list }, by) => ({ list: [...list, by] })),
    ),
    createSelector([(state) => state.list], sum),
  ],
  ['redux-undo', classic(redux5, undoable(calculator)), ({ present }) => present.n],
  [
    'Immutable.js',
    classic(
      redux5,
      on(ImmutableMap({ list: List() }), (map, by) => map.update('list', (list) => list.push(by))),
    ),
    (map) => sum(map.get('list')),
  ],
  [
    'redux-persist',
    classic(redux5, persistReducer({ key: 'k', storage: memoryStorage() }, calculator)),
    ({ n }) => n,
  ],
])('%s: record, jump, return, carry on, skip and dispatch', async (_, create, total) => {
  const rig = await startRig()
  const store = create(rig.url)
  onTestFinished(store.retrace.close)
  store.dispatch(add(1))
  store.dispatch(add(2))
  await rig.jump(1)
  expect(total(store.getState())).toBe(1)
  await rig.jump(null)
  store.dispatch(add(4))
  await rig.skip(2)
  await rig.dispatch(add(8))
  expect(total(store.getState())).toBe(13)
  expect(isEqual((await rig.recording()).history.latest, store.getState())).toBe(true)
})

test('a dispatch from the inspector sets off thunks, sagas and listeners; a jump or a replay never does', async () => {
  const rig = await startRig()
  const [sagas, listeners, ran] = [
    createSagaMiddleware(),
    createListenerMiddleware(),
    [] as string[],
  ]
  const actionCreators = {
    start: () => (dispatch) => (ran.push('thunk'), dispatch({ type: 'go' })),
  }
  const store = redux5.legacy_createStore(
    calculator,
    composeWithDevTools({ url: rig.url, actionCreators })(
      redux5.applyMiddleware(thunk, sagas, listeners.middleware),
    ),
  )
  onTestFinished(store.retrace.close)
  sagas.run(function* () {
    yield takeEvery('go', function* () {
      ran.push('saga')
      yield put(add(1))
    })
  })
  listeners.startListening({ type: 'go', effect: () => void ran.push('listener') })

  await rig.command({ type: 'create', name: 'start', args: '[]' })
  await rig.jump(1)
  await rig.jump(null)
  await rig.command({ type: 'replay' })
  expect([ran.sort(), store.getState()]).toEqual([['listener', 'saga', 'thunk'], { n: 1 }])
})

test('a slice that is injected later survives travel, a skip and a replay', () => {
  const reducer = combineSlices({ calculator })
  const store: any = configureStore({
    reducer,
    enhancers: (getDefault) => getDefault().prepend(retrace({ url: false })),
  })
  store.dispatch(add(1))
  const late = createSlice({ name: 'late', initialState: 0, reducers: { grew: (n) => n + 1 } })
  store.replaceReducer(reducer.inject(late))
  store.dispatch(late.actions.grew())
  store.retrace.jump(1)
  expect(store.getState()).toEqual({ calculator: { n: 1 } })
  store.retrace.toLatest()
  store.retrace.skip(1)
  store.retrace.replay()
  expect([store.getState(), exported(store).history.latest]).toEqual(
    Array(2).fill({ calculator: { n: 0 }, late: 1 }),
  )
})

test('redux-undo sends the present that it stacks up as a reference', () => {
  const store = storeOf(
    undoable(on({ n: 0, ...Array(2000).fill('long') }, (state, by) => ({ ...state, n: by }))),
  )
  for (const action of [add(1), add(2), ActionCreators.undo()]) store.dispatch(action)
  const lengths = store.retrace
    .export()
    .split('\n')
    .filter((line) => line.includes('"entry"'))
    .map((line) => line.length)
  expect(Math.max(...lengths)).toBeLessThan(600)
  expect(exported(store).history.latest).toEqual(store.getState())
})

test('Immutable.js state is diffed by its entries', () => {
  const store = storeOf(
    on(ImmutableMap({ list: List([1]), same: 1 }), (map, by) => map.setIn(['list', 0], by)),
  )
  store.dispatch(add(7))
  const { history } = exported(store)
  expect([...flatten(diffValues(history.base, history.latest))]).toEqual([
    { op: 'replace', path: ['list', 0], before: 1, after: 7 },
  ])
})

test('redux-persist: a jump leaves storage alone, and a replay does not rehydrate again', async () => {
  const storage = memoryStorage()
  storage.items.set('persist:k', JSON.stringify({ n: '40' }))
  const store = storeOf(persistReducer({ key: 'k', storage }, calculator))
  const persistor = await new Promise<any>((ready) => {
    const it = persistStore(store, null, () => ready(it))
  })
  store.dispatch(add(1))
  store.dispatch(add(1))
  store.retrace.jump(3)
  await persistor.flush()
  expect([store.getState().n, JSON.parse(storage.items.get('persist:k')!).n]).toEqual([41, '42'])
  store.retrace.toLatest()
  expect(store.retrace.replay().changed).toEqual([])
  await persistor.flush()
  const types = store.retrace.history().entries.map(({ action }) => action.type)
  expect(types.filter((type) => type === 'persist/REHYDRATE')).toHaveLength(1)
  expect([store.getState().n, storage.getItem.mock.calls.length]).toEqual([42, 1])
})

test('retraceMiddleware records a Redux 4 store in order and dispatches, but cannot move it', async () => {
  const rig = await startRig()
  const store = redux4.legacy_createStore(
    calculator,
    redux4.applyMiddleware(thunk as any, retraceMiddleware({ url: rig.url }) as any),
  )
  store.subscribe(() => store.getState().n === 1 && store.dispatch(add(10)))
  await rig.dispatch(add(1))
  await expect(rig.dispatch({ type: 'boom' })).rejects.toThrow('no such sum')
  await expect(rig.jump(1)).rejects.toThrow('does not support jump')
  const { history } = await rig.recording()
  expect(history.entries.map(({ error }, index) => [history.stateAt(index + 1), !!error])).toEqual([
    [{ n: 1 }, false],
    [{ n: 11 }, false],
    [{ n: 11 }, true],
  ])
})
