import { applyMiddleware, legacy_createStore as createStore } from 'redux'
import { describe, expect, onTestFinished, test } from 'vitest'
import { composeWithDevTools, retraceMiddleware } from '../../agent/index.ts'
import { Problems } from '../../core/query/problems.ts'
import { checkRecording } from '../../core/regression/verify.ts'
import { add, calculator, idsOf, startRig } from '../support/stores.ts'

/** Its action `bug` has the reducer do `misdeed`, and then count. `effects` are the middleware's. */
function storeWith(misdeed: (store: any, api: any) => unknown) {
  const effects: unknown[] = []
  let api
  const middleware = (given) => {
    api = given
    return (next) => (action) => {
      const result = typeof action === 'function' ? action() : next(action)
      effects.push(action)
      return result
    }
  }
  const reducer = (state, action) => {
    if (action.type !== 'bug') return calculator(state, action)
    misdeed(store, api)
    return { n: state.n + 100 }
  }
  const store: any = createStore(
    reducer,
    composeWithDevTools({ url: false })(applyMiddleware(middleware)),
  )
  store.unsubscribe = store.subscribe(() => {})
  onTestFinished(() => store.retrace.close())
  return { store, effects }
}

describe.each([
  ['dispatches', (store) => store.dispatch(add(10))],
  ["dispatches through a middleware's API", (_, api) => api.dispatch(add(10))],
  ['calls getState', (store) => store.getState()],
  ['subscribes', (store) => store.subscribe(() => {})],
  ['unsubscribes', (store) => store.unsubscribe()],
])('a reducer that %s', (_, misdeed) => {
  test('throws in a replay and a skip, as it did in the dispatch', () => {
    const { store, effects } = storeWith(misdeed)
    store.dispatch(add(1))
    expect(() => store.dispatch({ type: 'bug' })).toThrow()
    store.dispatch(add(2))
    expect(store.retrace.replay().changed).toEqual([])
    store.retrace.skip(2)
    store.retrace.skip(2, false)
    store.retrace.skip(1)
    expect([store.getState(), effects]).toEqual([{ n: 2 }, [add(1), add(2)]])
    expect(store.retrace.history().entries.map(({ error }) => !!error)).toEqual([
      false,
      true,
      false,
    ])
  })
})

test.each([
  ['the store', (store) => store],
  ["a middleware's API", (_, api) => api],
])('an action that a reducer queues for %s has one entry, after a replay too', (_, pick) => {
  let isLive = true
  const { store } = storeWith((...both) => isLive || pick(...both).dispatch(add(10)))
  store.dispatch({ type: 'bug' })
  store.dispatch(add(10))
  isLive = false
  expect(store.retrace.replay().changed).toEqual([])
  expect([store.getState(), idsOf(store)]).toEqual([{ n: 110 }, [1, 2]])
})

test('a thunk that a reducer starts does not run again', () => {
  let runs = 0
  const { store } = storeWith((store) => store.dispatch(() => runs++))
  store.dispatch({ type: 'bug' })
  expect([store.retrace.replay().changed, runs]).toEqual([[], 1])
})

test("the middleware does not blame the reducer for a subscriber's error", async () => {
  const rig = await startRig()
  const middleware = retraceMiddleware({ url: rig.url })
  const store = createStore(calculator, applyMiddleware(middleware))
  store.subscribe(() => expect.fail('no render'))
  expect(() => store.dispatch({ type: 'nothing' })).toThrow('no render')
  await middleware.flush()
  const recording = await rig.recording()
  const problems = new Problems(recording)
  problems.add(recording.history.entries[0], 1)
  expect(problems.all.map(({ title }) => title)).toEqual(['The dispatch threw: no render'])
  expect(checkRecording(recording, calculator).difference).toBeUndefined()
})
