import { configureStore } from '@reduxjs/toolkit'
import { applyMiddleware, legacy_createStore as createStore } from 'redux'
import { expect, test, vi } from 'vitest'
import { composeWithDevTools, type Controller, retrace } from '../../agent/index.ts'
import { encode } from '../../core/values/encode.ts'
import {
  add,
  calculator,
  exported,
  holder,
  idsOf,
  set,
  startRig,
  storeOf,
  times,
} from '../support/stores.ts'

function calculated(options = {}) {
  const store = storeOf(calculator, options)
  for (const action of [add(1), times(10), add(5)]) store.dispatch(action)
  return store
}

test('a jump gives back the very state, and runs neither reducer nor middleware', () => {
  const reducer = vi.fn(() => ({ roll: Math.random() }))
  const middleware = vi.fn((next, action) => next(action))
  const store = createStore(
    reducer,
    composeWithDevTools({ url: false })(
      applyMiddleware(() => (next) => (action) => middleware(next, action)),
    ),
  )
  const states = [1, 2, 3].map(() => (store.dispatch({ type: 'roll' }), store.getState()))
  const listener = vi.fn()
  store.subscribe(listener)
  vi.clearAllMocks()

  store.retrace.jump(1)
  expect(store.getState()).toBe(states[0])
  expect(store.retrace.history().cursor).toBe(1)
  store.retrace.jump(3)
  expect(store.getState()).toBe(states[2])
  expect(store.retrace.history().cursor).toBe(null)
  expect([reducer, middleware, listener].map((it) => it.mock.calls.length)).toEqual([0, 0, 2])
})

test('far back in a long history, instances are the same and unchanged branches keep their identity', () => {
  const instance = new (class Money {})()
  const store = storeOf(holder, {}, { early: { n: 0 }, instance, late: { n: 0 } })
  store.dispatch(set((state) => ({ ...state, early: { n: 1 } })))
  for (let n = 1; n <= 9000; n++) store.dispatch(set((state) => ({ ...state, late: { n } })))
  const { early } = store.getState()
  store.retrace.jump(8)
  expect(store.getState().late).toEqual({ n: 7 })
  expect(store.getState().early).toBe(early)
  expect(store.getState().instance).toBe(instance)
})

test('a dispatch in the past lands on the newest state, and "continue from here" deletes nothing', () => {
  const store = calculated()
  store.retrace.jump(1)
  store.dispatch(add(100))
  expect([store.getState(), store.retrace.stateAt(4)]).toEqual([{ n: 1 }, { n: 115 }])
  store.retrace.continueFromHere()
  store.dispatch(add(2))
  expect([store.getState(), idsOf(store)]).toEqual([{ n: 3 }, [1, 2, 3, 4, 5, 6]])
  store.retrace.skip(1)
  expect(store.getState()).toEqual({ n: 2 })
})

test('replaceReducer reruns nothing; a replay does, and marks what differs', () => {
  const store = calculated()
  store.replaceReducer((state, action) =>
    calculator(state, action.type === 'times' ? times(2) : action),
  )
  expect([store.getState(), idsOf(store)]).toEqual([{ n: 15 }, [1, 2, 3]])
  expect(store.retrace.replay()).toEqual({ changed: [2, 3] })
  expect(store.getState()).toEqual({ n: 7 })
  expect(exported(store).history.entries.map(({ differs }) => !!differs)).toEqual([
    false,
    true,
    true,
  ])
  expect(store.retrace.replay()).toEqual({ changed: [] })
})

test('shouldHotReload replays on replaceReducer', () => {
  const store = calculated({ shouldHotReload: true })
  store.replaceReducer((state, action) =>
    action.type === 'add' ? calculator(state, action) : state,
  )
  expect(store.getState()).toEqual({ n: 6 })
})

test('a reducer that throws still throws, and its entry is listed with the error', () => {
  const store = calculated()
  expect(() => store.dispatch({ type: 'boom' })).toThrow('no such sum')
  store.dispatch(add(1))
  expect(store.retrace.history().entries[3].error.message).toBe('no such sum')
  expect(store.retrace.replay().changed).toEqual([])
  expect(store.getState()).toEqual({ n: 16 })
  expect(() => calculated({ shouldCatchErrors: true }).dispatch({ type: 'boom' })).not.toThrow()
})

test('one entry stands for a pause, and its effect survives a skip and a replay', () => {
  const store = calculated()
  store.retrace.pause(true)
  store.dispatch(add(1))
  store.dispatch(add(1))
  store.retrace.jump(3)
  expect(store.getState()).toEqual({ n: 15 })
  store.retrace.toLatest()
  store.retrace.pause(false)
  expect(store.retrace.history().entries[3].action).toEqual({ type: '@@PAUSED', actions: 2 })
  store.retrace.skip(4)
  expect(store.getState()).toEqual({ n: 15 })
  store.retrace.skip(4, false)
  store.retrace.replay()
  expect(store.getState()).toEqual({ n: 17 })
})

test('an export imports into another store, with its skips and its position', () => {
  const source = calculated()
  source.retrace.skip(2)
  source.retrace.jump(1)
  const store = storeOf()
  store.retrace.import(source.retrace.export())
  expect(store.retrace.history()).toEqual(source.retrace.history())
  store.retrace.toLatest()
  store.dispatch(add(1))
  expect([store.getState(), idsOf(store)]).toEqual([{ n: 7 }, [1, 2, 3, 4]])
})

test('a Redux DevTools file without states is run through the reducer', () => {
  const store = storeOf()
  store.retrace.import(
    JSON.stringify({ payload: JSON.stringify([add(2), times(3)]), preloadedState: '{"n":1}' }),
  )
  expect(store.getState()).toEqual({ n: 9 })
})

test('a bad id or text throws an error that names it, and changes nothing', () => {
  const store = calculated()
  expect(() => store.retrace.jump(9)).toThrow('There is no entry 9')
  expect(() => store.retrace.skip(0)).toThrow('starting state')
  expect(() => store.retrace.import('{"a":1}')).toThrow('neither a Retrace recording nor')
  expect([store.getState(), idsOf(store)]).toEqual([{ n: 15 }, [1, 2, 3]])
})

test('after close, the store is at its latest state and carries on unrecorded', () => {
  const store = calculated()
  store.retrace.jump(1)
  store.retrace.close()
  store.dispatch(add(1))
  expect([store.getState(), idsOf(store)]).toEqual([{ n: 16 }, [1, 2, 3]])
})

const operations: Record<string, (controller: Controller) => unknown> = {
  jump: (it) => it.jump(1),
  toLatest: (it) => it.toLatest(),
  continueFromHere: (it) => it.continueFromHere(),
  skip: (it) => it.skip(1),
  reorder: (it) => it.reorder(1, null),
  replay: (it) => it.replay(),
  sweep: (it) => it.sweep(),
  commit: (it) => it.commit(),
  revert: (it) => it.revert(),
  reset: (it) => it.reset(),
  pause: (it) => it.pause(),
  lock: (it) => it.lock(),
  import: (it) => it.import(storeOf().retrace.export()),
}

test.each(Object.keys(operations))('after close, %s throws before it changes anything', (name) => {
  const store = calculated()
  store.retrace.close()
  const before = store.retrace.export()
  expect(() => operations[name](store.retrace)).toThrow('closed')
  expect(idsOf(store)).toEqual([1, 2, 3])
  expect(store.retrace.export()).toBe(before)
  store.dispatch(add(1))
  expect(store.getState()).toEqual({ n: 16 })
})

test('past its budget the app folds old entries, and a jump there sends the state back', async () => {
  const rig = await startRig()
  const store = storeOf(calculator, { url: rig.url, maxMegabytes: 0.1 })
  for (let n = 0; n < 1000; n++) {
    store.dispatch(add(1))
    if (n % 100 === 0) await store.retrace.flush()
  }
  expect(idsOf(store).length).toBeLessThan(200)
  expect(await rig.jump(5)).toEqual({ sentBack: true })
  expect(store.getState()).toEqual({ n: 5 })
  expect((await rig.recording()).history.entries).toHaveLength(1000)
  await rig.jump(null)
  expect(store.getState()).toEqual({ n: 1000 })
})

test('an edit is an entry of its own, which can be skipped', async () => {
  const rig = await startRig()
  const store = calculated({ url: rig.url })
  await rig.command({ type: 'edit', path: ['n'], value: encode(100) })
  store.dispatch(add(1))
  expect(store.getState()).toEqual({ n: 101 })
  await rig.skip(4)
  expect(store.getState()).toEqual({ n: 16 })
})

test('a long replay reports progress, takes in new actions, and leaves no trace if cancelled', async () => {
  const rig = await startRig()
  const store = storeOf(calculator, { url: rig.url })
  for (let n = 0; n < 300; n++) store.dispatch(add(1))
  store.replaceReducer((state, action) => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3)
    return action.type === 'add' ? { n: state.n + 2 } : state
  })
  const session = await rig.session()
  const cancel = () => void rig.viewer.command(session, { type: 'cancel' })
  await expect(rig.viewer.command(session, { type: 'replay' }, cancel)).rejects.toThrow('cancelled')
  expect(store.getState()).toEqual({ n: 300 })

  let added = 0
  await rig.viewer.command(session, { type: 'replay' }, () => added++ || store.dispatch(add(1)))
  expect(store.getState()).toEqual({ n: 602 })
})

test('as the last enhancer it works, and says that a dispatch passes no middleware', () => {
  const create = (side: 'prepend' | 'concat') =>
    configureStore({
      reducer: calculator,
      enhancers: (getDefault) => getDefault()[side](retrace({ url: false })),
    })
  const last = create('concat')
  last.dispatch((dispatch) => dispatch(add(1)))
  last.retrace.jump(0)
  expect(last.getState()).toEqual({ n: 0 })
  expect([last, create('prepend')].map((it) => exported(it).header.bypassesMiddleware)).toEqual([
    true,
    undefined,
  ])
})

test('given twice, it records once, with the options of both', () => {
  const compose = composeWithDevTools({ url: false, redact: ['a'] })
  const store = createStore(holder, compose(retrace({ name: 'inner', redact: ['b'] })))
  store.dispatch(set(() => ({ a: 'one', b: 'two' })))
  expect([idsOf(store), exported(store).header.app]).toEqual([[1], 'inner'])
  expect(store.retrace.export()).not.toMatch(/"one"|"two"/)
})

test('in production it records nothing, unless it is told to', async () => {
  vi.stubEnv('NODE_ENV', 'production')
  const [off, on] = [calculated(), calculated({ enabled: true })]
  vi.unstubAllEnvs()
  await off.retrace.flush()
  expect([off.getState(), idsOf(off), idsOf(on)]).toEqual([{ n: 15 }, [], [1, 2, 3]])
})
