import { createRequire } from 'node:module'
import { reduxBatch } from '@manaflair/redux-batch'
import {
  autoBatchEnhancer,
  configureStore,
  createListenerMiddleware,
  SHOULD_AUTOBATCH,
} from '@reduxjs/toolkit'
import { applyMiddleware, combineReducers } from 'redux'
import { batchedSubscribe } from 'redux-batched-subscribe'
import { Cmd, install as installLoop, loop } from 'redux-loop'
import { createEpicMiddleware, ofType } from 'redux-observable'
import { persistReducer, persistStore } from 'redux-persist'
import createSagaMiddleware from 'redux-saga'
import { put, takeEvery } from 'redux-saga/effects'
import { thunk } from 'redux-thunk'
import { legacy_createStore as createStore4 } from 'redux4'
import { map, tap } from 'rxjs'
import { describe, expect, test, vi } from 'vitest'
import { retrace } from '../../../agent/index.ts'
import { add, calculator, captureWarnings, exported, idsOf, times } from '../../support/stores.ts'
import {
  alone,
  type App,
  bothHalves,
  launch,
  type Log,
  refusalOf,
  withoutRetrace,
} from './harness.ts'

const require = createRequire(import.meta.url)
const reset = require('redux-reset').default
const undoable = require('redux-undo').default
const { createOffline, offline } = require('@redux-offline/redux-offline')
const offlineDefaults = require('@redux-offline/redux-offline/lib/defaults').default

const thunks = applyMiddleware(thunk)
const twice = (dispatch) => (dispatch(add(1)), dispatch(add(2)), 'from the thunk')
const usual = [add(1), times(3), { type: 'boom' }, twice, { type: 'noop' }, 'unsubscribe', add(4)]

/** redux-offline with a saved user, in the callback storage of the redux-persist that it brings. */
function offlineApp(log: Log, build: (config: object, reducer: any) => App): App {
  const items = new Map([['reduxPersist:user', '"saved"']])
  const storage = {
    getAllKeys: (done) => queueMicrotask(() => done(null, [...items.keys()])),
    getItem: (key, done) => queueMicrotask(() => done(null, items.get(key))),
    setItem: (key, value, done) => (items.set(key, value), done()),
  }
  const restored = withResolvers()
  const config = {
    ...offlineDefaults,
    persistOptions: { storage },
    persistCallback: restored.resolve,
    detectNetwork: (tell) => tell(false),
  }
  const hasStored = (store) =>
    items.get('reduxPersist:sum') === JSON.stringify(store.getState().sum)
  return {
    ...build(config, combineReducers({ sum: calculator, user: (user = null) => user })),
    start: () => restored.promise,
    async settle(store) {
      await vi.waitUntil(() => hasStored(store), { timeout: 20_000, interval: 2 })
      log('stored user', items.get('reduxPersist:user'))
    },
  }
}

function withResolvers() {
  let resolve
  const promise = new Promise((done) => (resolve = done))
  return { promise, resolve }
}

const loopApp = (log: Log): App => ({
  reducer: (state, action) =>
    action.type === 'add'
      ? loop(calculator(state, action), Cmd.run(log, { args: ['effect', action.by] }))
      : calculator(state, action),
  enhancers: [thunks, installLoop()],
})

const apps: Record<string, [(log: Log) => App, unknown[]]> = {
  'redux-reset': [
    () => ({ reducer: calculator, enhancers: [reset(), thunks] }),
    [...usual, { type: 'RESET' }, add(2), { type: 'RESET', state: { n: 7 } }, add(1)],
  ],
  "redux-offline's offline": [
    (log) =>
      offlineApp(log, (config, reducer) => ({ reducer, enhancers: [thunks, offline(config)] })),
    usual,
  ],
  "redux-offline's createOffline": [
    (log) =>
      offlineApp(log, (config, reducer) => {
        const { middleware, enhanceReducer, enhanceStore } = createOffline(config)
        return {
          reducer: enhanceReducer(reducer),
          enhancers: [enhanceStore, applyMiddleware(thunk, middleware)],
        }
      }),
    usual,
  ],
  'redux-loop': [loopApp, [...usual, 'replaceReducer', add(5)]],
  'redux-batched-subscribe': [
    (log) => ({
      reducer: calculator,
      enhancers: [thunks, batchedSubscribe((notify) => (log('batch'), notify()))],
    }),
    [...usual, 'replaceReducer'],
  ],
  'redux-batch': [
    () => ({ reducer: calculator, enhancers: [reduxBatch, thunks, reduxBatch] }),
    [[add(1), [add(2), times(2)]], ...usual],
  ],
  'redux-persist': [
    (log) => {
      const storage = {
        getItem: async () => '{"n":"40"}',
        setItem: async (_, text) => log('stored', text),
        removeItem: async () => {},
      }
      let persistor
      return {
        reducer: persistReducer({ key: 'k', storage, timeout: 0 }, calculator),
        enhancers: [thunks],
        start: (store) =>
          new Promise<void>((ready) => (persistor = persistStore(store, null, ready))),
        settle: () => persistor.flush(),
      }
    },
    usual,
  ],
  'redux-saga': [
    (log) => {
      const sagas = createSagaMiddleware()
      function* onTimes() {
        log('effect')
        yield put(add(100))
      }
      const start = () =>
        sagas.run(function* () {
          yield takeEvery('times', onTimes)
        })
      return {
        reducer: calculator,
        enhancers: [applyMiddleware(thunk, sagas)],
        start: () => void start(),
      }
    },
    usual,
  ],
  'redux-observable': [
    (log) => {
      const epics = createEpicMiddleware()
      const epic = (actions, state) =>
        actions.pipe(
          ofType('times'),
          tap(() => log('effect', state.value)),
          map(() => add(100)),
        )
      return {
        reducer: calculator,
        enhancers: [applyMiddleware(thunk, epics)],
        start: () => epics.run(epic),
      }
    },
    usual,
  ],
  'redux-undo': [
    () => ({ reducer: undoable(calculator), enhancers: [thunks] }),
    [...usual, { type: '@@redux-undo/UNDO' }, add(1)],
  ],
  "Redux Toolkit's enhancers": [
    (log) => {
      const listeners = createListenerMiddleware()
      listeners.startListening({ type: 'times', effect: () => log('effect') })
      const middleware = applyMiddleware(thunk, listeners.middleware)
      return { reducer: calculator, enhancers: [middleware, autoBatchEnhancer({ type: 'tick' })] }
    },
    [{ ...add(1), meta: { [SHOULD_AUTOBATCH]: true } }, ...usual, 'replaceReducer'],
  ],
}

/** Beside these a lone `retrace()` keeps every operation, wherever it stands. */
const NO_OBSTACLE = /persist$|saga|observable|undo|Toolkit/
const REMEDY = /composeWithDevTools\(\)\(\.\.\.enhancers\)/

describe.each(Object.entries(apps))('beside %s', (library, [makeApp, script]) => {
  const ways = [...bothHalves, ...alone(makeApp(() => {}).enhancers.length)]

  test.each(ways)('%s leaves the app as it is, and records its state', async (_, install) => {
    const warnings = captureWarnings()
    for (const create of [undefined, createStore4]) {
      const bare = await launch(makeApp, withoutRetrace, create)
      const { store, run } = await launch(makeApp, install, create)
      expect(await run(script)).toEqual(await bare.run(script))
      const { history } = exported(store)
      expect(history.latest).toEqual(store.getState())
      expect(history.entries.filter(({ action }) => action.type === 'times')).not.toEqual([])
    }
    expect(warnings).toEqual([])
  })

  test.each(ways)(
    'with %s, travel is exact and runs no effect, or is refused',
    async (way, install) => {
      const bare = await launch(makeApp, withoutRetrace)
      const { store, noticed, run } = await launch(makeApp, install)
      for (const app of [bare, { run }]) await app.run([add(1)])
      const [past, id] = [store.getState(), idsOf(store).at(-1)]
      for (const app of [bare, { run }]) await app.run([times(5)])
      const newest = store.getState()

      noticed.length = 0
      const jumpRefusal = refusalOf(() => store.retrace.jump(id))
      expect(store.getState()).toBe(jumpRefusal ? newest : past)
      if (!jumpRefusal) {
        expect(noticed.at(-1)).toBe(`second listener ${JSON.stringify(past)}`)
        store.retrace.toLatest()
      }
      const replayRefusal = refusalOf(() => expect(store.retrace.replay().changed).toEqual([]))
      expect(store.getState()).toEqual(newest)
      expect(noticed.filter((line) => !line.includes('listener'))).toEqual([])
      const mustWork = NO_OBSTACLE.test(library) || bothHalves.some(([name]) => name === way)
      for (const refusal of [jumpRefusal, replayRefusal].filter(Boolean))
        expect(refusal).toMatch(mustWork ? 'no refusal' : REMEDY)

      // No enhancer has been dropped on the way, and no effect is waiting for the next action.
      noticed.length = bare.noticed.length = 0
      expect(await run(script)).toEqual(await bare.run(script))
    },
  )
})

test('a skip beside redux-loop gives the state without the effect', async () => {
  const { store, run, noticed } = await launch(loopApp, bothHalves[0][1])
  await run([add(1), add(2), times(10)])
  store.retrace.skip(1)
  await run([{ type: 'noop' }])
  expect(store.getState()).toEqual({ n: 20 })
  expect(noticed.filter((line) => line.startsWith('effect'))).toEqual(['effect 1', 'effect 2'])
})

test('a replay is refused if an edit makes the reducer return its first effect', async () => {
  const withoutEffects = (log) => ({ ...loopApp(log), reducer: calculator })
  const { store, run, noticed } = await launch(withoutEffects, bothHalves[0][1])
  await run([add(1)])
  const effect = vi.fn()
  store.replaceReducer(loopApp(effect).reducer)
  expect(() => store.retrace.replay()).toThrow('may hold an effect')
  await run([{ type: 'noop' }])
  expect([effect.mock.calls, noticed.at(-1)]).toEqual([[], 'state {"n":1}'])
})

test('with configureStore, the second retrace() that the reason asks for brings travel back', () => {
  const create = (...last): any =>
    configureStore({
      reducer: calculator,
      enhancers: (getDefault) =>
        getDefault()
          .prepend(retrace({ url: false }))
          .concat(reset(), ...last),
    })
  const [lone, both] = [create(), create(retrace())]
  for (const store of [lone, both]) for (const action of [add(1), add(2)]) store.dispatch(action)
  expect(() => lone.retrace.jump(1)).toThrow('add a second retrace() as the last enhancer')
  expect(exported(lone).status.disabled).toMatchObject({ jump: expect.stringMatching(REMEDY) })
  both.retrace.skip(1)
  expect(both.getState()).toEqual({ n: 2 })
  both.dispatch({ type: 'RESET' })
  expect([both.getState(), idsOf(both)]).toEqual([{ n: 0 }, [1, 2, 3]])
})
