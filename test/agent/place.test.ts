import { configureStore } from '@reduxjs/toolkit'
import { applyMiddleware, legacy_createStore as createStore } from 'redux'
import { expect, onTestFinished, test, vi } from 'vitest'
import { connect, installGlobals, retrace, retraceMiddleware } from '../../agent/index.ts'
import { add, calculator, exported, startRig, storeOf } from '../support/stores.ts'

const placeOf = (store) => exported(store).header.place!

test('stores share their load, and are counted by name', () => {
  const places = ['a', 'b', 'a'].map((name) => placeOf(storeOf(calculator, { name })))
  expect(places.map(({ store, ordinal }) => store + ordinal)).toEqual(['a1', 'b1', 'a2'])
  expect(new Set(places.map(({ load }) => load)).size).toBe(1)
})

test("a store that the app makes through a toolkit is the app's", () => {
  const store = configureStore({
    reducer: calculator,
    enhancers: (all) => all().concat(retrace({ url: false })),
  })
  expect(placeOf(store).maker).toBe('app')
})

test('a program is a server while it listens, and React Native is neither', async () => {
  expect(placeOf(storeOf()).runtime).toBe('process')
  await startRig()
  expect(placeOf(storeOf()).runtime).toBe('server')
  onTestFinished(() => void vi.unstubAllGlobals())
  vi.stubGlobal('navigator', { product: 'ReactNative' })
  expect(placeOf(storeOf()).runtime).toBe('native')
})

test('ignore leaves out enhancers, middleware and connections, by name or pattern', async () => {
  const { url, viewer } = await startRig()
  const ignore = ['app', 'exact', /^chart/g]
  onTestFinished(() => void vi.unstubAllGlobals())
  vi.stubGlobal('window', {})
  installGlobals({ url, ignore })
  const extension = (window as any).__REDUX_DEVTOOLS_EXTENSION__

  const stores = [
    createStore(calculator, extension()),
    createStore(calculator, extension({ name: 'chart 1', ignore: ['another'] })),
    createStore(calculator, applyMiddleware(retraceMiddleware({ url, ignore, name: 'chart 2' }))),
  ]
  connect({ url, ignore, name: 'exact' }).init(0)
  for (const store of stores) store.dispatch(add(1))
  await storeOf(calculator, { url, ignore, name: 'not exact' }).retrace.flush()

  await expect.poll(() => viewer.sessions.map(({ app }) => app)).toEqual(['not exact'])
  expect(stores.map((store) => store.getState().n)).toEqual([1, 1, 1])
})
