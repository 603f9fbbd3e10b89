import fc from 'fast-check'
import { applyMiddleware, combineReducers, legacy_createStore as createStore } from 'redux'
import { thunk } from 'redux-thunk'
import { expect, test } from 'vitest'
import { retrace } from '../../../agent/index.ts'
import { seeded } from '../../support/arbitraries.ts'
import { add, calculator, captureWarnings, exported, idsOf, times } from '../../support/stores.ts'
import { alone, bothHalves, launch, type Log, refusalOf, withoutRetrace } from './harness.ts'

/** An enhancer that wraps the reducer. A careless one forgets to do so on `replaceReducer`. */
const wrapping = (wrap, isCareful) => (next) => (reducer, preloaded) => {
  const store = next(wrap(reducer), preloaded)
  const replaceReducer = (other) => store.replaceReducer(wrap(other))
  return isCareful ? { ...store, replaceReducer } : store
}

const kinds: Record<string, (log: Log, flag: boolean, depth: number) => any> = {
  middleware: (log) =>
    applyMiddleware(thunk, () => (next) => (action) => (log('saw', action), next(action))),
  'replaces the state': (_, flag) =>
    wrapping(
      (reducer) => (state, action) => reducer(action.type === 'wipe' ? undefined : state, action),
      flag,
    ),
  'answers an action itself': (_, flag) =>
    wrapping(
      (reducer) => (state, action) =>
        action.type === 'mine' ? { ...state } : reducer(state, action),
      flag,
    ),
  'runs the reducer twice': (_, flag) =>
    wrapping(
      (reducer) => (state, action) =>
        reducer(action.type === 'times' ? reducer(state, add(1)) : state, action),
      flag,
    ),
  'adds a field': (_, __, depth) =>
    wrapping(
      (reducer) =>
        ({ [`count${depth}`]: count = 0, ...own }: any = {}, action) => ({
          ...reducer(Object.keys(own).length > 0 ? own : undefined, action),
          [`count${depth}`]: count + Number(action.type === 'add'),
        }),
      true,
    ),
  'nests the state': (_, hidesIt) => (next) => (reducer, preloaded) => {
    const nest = (app) =>
      combineReducers({ app, adds: (n = 0, { type }) => n + Number(type === 'add') })
    const store = wrapping(nest, true)(next)(reducer, preloaded)
    return hidesIt ? { ...store, getState: () => store.getState().app } : store
  },
  'keeps the subscribers': (log, forwards) => (next) => (reducer, preloaded) => {
    const store = next(reducer, preloaded)
    const listeners = new Set<() => void>()
    const notify = () => (log('notifying'), [...listeners].forEach((listener) => listener()))
    if (forwards) store.subscribe(notify)
    return {
      ...store,
      subscribe: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
      dispatch(action) {
        const result = store.dispatch(action)
        if (!forwards) notify()
        return result
      },
    }
  },
  'dispatches as it starts': () => (next) => (reducer, preloaded) => {
    const store = next(reducer, preloaded)
    store.dispatch(add(7))
    return store
  },
}

const anyEnhancers = fc.array(fc.tuple(fc.constantFrom(...Object.keys(kinds)), fc.boolean()), {
  maxLength: 4,
})
const steps = [
  add(1),
  add(2),
  times(2),
  { type: 'boom' },
  { type: 'wipe' },
  { type: 'mine' },
  42,
  'replaceReducer',
  'unsubscribe',
]
const anyScript = fc.array(fc.constantFrom<unknown>(...steps), { maxLength: 12 })
const appOf = (chosen) => (log: Log) => ({
  reducer: calculator,
  enhancers: chosen.map(([kind, flag], depth) => kinds[kind](log, flag, depth)),
})
const runs = { ...seeded, numRuns: 400 }

test('beside any enhancers, in any position, the app behaves as it does without Retrace', async () => {
  const warnings = captureWarnings()
  const law = fc.asyncProperty(
    anyEnhancers,
    anyScript,
    fc.nat(),
    async (chosen, script, choice) => {
      const ways = [...bothHalves, ...alone(chosen.length)]
      const [, install] = ways[choice % ways.length]
      const bare = await launch(appOf(chosen), withoutRetrace)
      const { store, run } = await launch(appOf(chosen), install)
      expect(await run(script)).toEqual(await bare.run(script))
      store.retrace.close()
    },
  )
  await fc.assert(law, runs)
  expect(warnings).toEqual([])
})

test('an outermost retrace() records what getState() returns', async () => {
  const law = fc.asyncProperty(anyEnhancers, anyScript, async (chosen, script) => {
    const { store, run } = await launch(appOf(chosen), alone(0)[0][1])
    for (const step of script) {
      await run([step])
      expect(exported(store).history.latest).toEqual(store.getState())
    }
    store.retrace.close()
  })
  await fc.assert(law, runs)
})

test('a jump shows the past and tells the subscribers, or is refused; either way the app works on', async () => {
  const law = fc.asyncProperty(
    anyEnhancers,
    anyScript,
    fc.nat(),
    async (chosen, script, choice) => {
      const ways = [...bothHalves, ...alone(chosen.length)]
      const way = ways[choice % ways.length]
      const bare = await launch(appOf(chosen), withoutRetrace)
      const { store, run, noticed } = await launch(appOf(chosen), way[1])
      await run([add(1)])
      const [past, id] = [store.getState(), idsOf(store).at(-1)]
      await run([add(2)])
      await bare.run([add(1), add(2)])

      const refusal = refusalOf(() => store.retrace.jump(id))
      if (refusal)
        expect([bothHalves.includes(way), refusal]).toEqual([
          false,
          expect.stringMatching('Write compose'),
        ])
      else {
        expect(store.getState()).toEqual(past)
        expect(noticed.at(-1)).toBe(`second listener ${JSON.stringify(past)}`)
        store.retrace.toLatest()
      }
      noticed.length = bare.noticed.length = 0
      expect(await run(script)).toEqual(await bare.run(script))
      store.retrace.close()
    },
  )
  await fc.assert(law, runs)
})

test('a store that middleware makes for itself is a run of its own', () => {
  let side
  const makesAStore = () => {
    side = createStore(calculator, retrace({ url: false, name: 'side' }))
    return (next) => next
  }
  const enhancers = [retrace({ url: false, name: 'main' }), applyMiddleware(makesAStore)]
  const store: any = createStore(calculator, withoutRetrace(enhancers))
  store.dispatch(add(1))
  expect([store, side].map((it) => [exported(it).header.app, idsOf(it)])).toEqual([
    ['main', [1]],
    ['side', []],
  ])
})

test.each([...bothHalves, alone(1)[0]])(
  "with %s, a store keeps another enhancer's getters, fields and prototype",
  (_, install) => {
    let made
    const inheriting = (next) => (reducer) => {
      made = Object.create(next(reducer), {
        doubled: { enumerable: true, get: () => made.getState().n * 2 },
      })
      return Object.assign(made, { isReady: false })
    }
    const store: any = createStore(calculator, install([inheriting]))
    store.dispatch(add(2))
    Object.assign(made, { isReady: true, late: 1 })
    expect([store.doubled, store.isReady, store.late, idsOf(store)]).toEqual([4, true, 1, [1]])
  },
)

test.each([...bothHalves, alone(1)[0]])(
  'with %s, a jump gets past an enhancer that reads the state only on dispatch',
  (_, install) => {
    const caching = (next) => (reducer) => {
      const store = next(reducer)
      let state = store.getState()
      return {
        ...store,
        getState: () => state,
        dispatch: (action) => (store.dispatch(action), (state = store.getState())),
      }
    }
    const store: any = createStore(calculator, install([caching]))
    const after = (step) => (step(), store.getState().n)
    const steps = [
      () => store.dispatch(add(1)),
      () => store.dispatch(add(2)),
      () => store.retrace.jump(1),
      store.retrace.toLatest,
      () => store.retrace.skip(1),
      () => store.dispatch(add(4)),
    ]
    expect(steps.map(after)).toEqual([1, 3, 1, 3, 2, 6])
  },
)

test.each(bothHalves)(
  'with %s, a replay repeats no effect of an enhancer that only watches the reducer',
  (_, install) => {
    const seen: string[] = []
    const make = (): any =>
      createStore(
        calculator,
        install([
          wrapping(
            (reducer) => (state, action) => (
              action.type === 'add' && seen.push('effect'),
              reducer(state, action)
            ),
            true,
          ),
          kinds['replaces the state'](() => {}, true, 0),
        ]),
      )
    const [store, reloaded] = [make(), make()]
    for (const action of [add(1), { type: 'wipe' }, add(2)]) store.dispatch(action)
    reloaded.retrace.import(store.retrace.export())
    for (const it of [store, reloaded])
      expect([it.retrace.replay().changed, it.getState()]).toEqual([[], { n: 2 }])
    expect(seen).toEqual(['effect', 'effect'])
  },
)
