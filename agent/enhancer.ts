// Other enhancers wrap the reducer, add state or take over `subscribe`. So the half of Retrace that
// records belongs innermost, where it sees the final reducer, and the half that dispatches belongs
// outermost. Each use of the enhancer in one store is a layer: the innermost records, the outermost
// dispatches, and a lone one does both as far as it truthfully can.

import type { StoreEnhancer } from 'redux'
import type { Reducer } from '../core/history/rerun.ts'
import { type Controller, controllerOf } from './control/controller.ts'
import { withDevServerOptions } from './dev-server.ts'
import { explainLiftedStore, explainOptions } from './devtools/no-effect.ts'
import { guarded, hint } from './host.ts'
import { isEnabled, mergeOptions, type RetraceOptions } from './options.ts'
import { EnhancerSpy } from './store/enhancer-spy.ts'
import { extendStore } from './store/extend-store.ts'
import { withOuterHalf } from './store/outer-half.ts'
import { RecordedStore, type Store } from './store/recorded-store.ts'
import { reducerCaller } from './store/reducer-caller.ts'

/** What the enhancer adds to a store. `this` is that store, which gives the type of its state. */
export interface RetraceExtension {
  retrace: Controller<this extends { getState(): infer State } ? State : unknown>
}

type CreateArguments = [reducer: Reducer, preloaded?: unknown, ...rest: unknown[]]
type CreateStore = (...args: CreateArguments) => Store

/** Adds a layer to the store that is being made. Undefined if that store is past taking any. */
type Join = (
  options: RetraceOptions | undefined,
  next: CreateStore,
  args: CreateArguments,
) => Store | undefined

/** It is global because the layers of one store may come from several copies of the agent. */
const JOIN = Symbol.for('redux-retrace.join-layer')
const shared = globalThis as { [JOIN]?: Join | undefined }

/**
 * The store enhancer. Put it first, so that a dispatch from the inspector passes the middleware.
 */
export function retrace(options: RetraceOptions = {}): StoreEnhancer<RetraceExtension> {
  const enhancer =
    (next: CreateStore): CreateStore =>
    (...args) => {
      const joined = options.enabled === false ? undefined : shared[JOIN]?.(options, next, args)
      if (joined) return joined
      if (typeof args[0] === 'function' && isEnabled(withDevServerOptions(options)))
        return assemble(options, next, args)
      return unrecorded(next(...args))
    }
  return enhancer as unknown as StoreEnhancer<RetraceExtension>
}

/** Composes enhancers between the two halves. */
export function withBothHalves(options: RetraceOptions, enhancers: StoreEnhancer[]): StoreEnhancer {
  const innerHalf = ((next: CreateStore): CreateStore =>
    (...args) =>
      shared[JOIN]?.(undefined, next, args) ?? next(...args)) as unknown as StoreEnhancer
  const all = [retrace(options), ...enhancers, innerHalf]
  return (createStore) => all.reduceRight((next, enhancer) => enhancer(next), createStore) as never
}

function unrecorded(store: Store): Store {
  if ('retrace' in store) return store
  return extendStore(store, { retrace: controllerOf(undefined, store.getState) })
}

/**
 * Makes a store, as its outermost layer. While the enhancers within run, each further `retrace()`
 * among them joins through `JOIN`. The layer that finds none within itself starts the recording.
 */
function assemble(
  options: RetraceOptions,
  outerNext: CreateStore,
  outerArgs: CreateArguments,
): Store {
  const spy = new EnhancerSpy()
  let recorded: RecordedStore | undefined
  let layers = 0
  /**
   * What the last layer passed inward. If the next gets another reducer, an enhancer wrapped it.
   */
  let lastWrapper: Reducer | undefined
  let hasReduced = false

  const addLayer = (next: CreateStore, [reducer, ...rest]: CreateArguments): Store => {
    const depth = ++layers
    let firstResult: unknown
    let isWrapped = false
    const wrap = (inner: Reducer): Reducer =>
      // `reducerCaller` looks for this name in the stack.
      function retraceReducer(state, action) {
        if (recorded && depth === layers) return recorded.reduce(state, action)
        const result = inner(state, action)
        if (depth < layers) return depth === 1 ? spy.pass(state, action, result) : result
        if (!hasReduced) {
          const caller = reducerCaller()
          isWrapped = caller === 'wrapper'
          hasReduced = caller !== 'trial'
        }
        if (depth > 1) spy.learn({ state, action, result })
        return (firstResult = result)
      }
    if (lastWrapper && reducer !== lastWrapper) spy.start()
    const wrapper = (lastWrapper = wrap(reducer))
    if (depth === 1) spy.appReducer = wrapper
    hasReduced = false
    const store = next(wrapper, ...rest)
    if (depth < layers) {
      const replaceReducer = (other: Reducer): void => {
        if (typeof other !== 'function') return store.replaceReducer(other)
        const wrapped = wrap(other)
        if (depth === 1) spy.appReducer = wrapped
        store.replaceReducer(wrapped)
      }
      return extendStore(store, { replaceReducer })
    }

    shared[JOIN] = undefined
    hasReduced = true
    const allOptions = withDevServerOptions(options)
    if (!isEnabled(allOptions)) return store
    explainOptions(allOptions)
    isWrapped ||= !Object.is(store.getState(), firstResult)
    const parts = { store, wrapper, reducer, preloaded: rest[0], isWrapped, spy }
    const own = guarded(() => new RecordedStore(allOptions, parts))
    recorded = own
    if (store.liftedStore)
      hint('Redux DevTools records this store too, which slows it down. Set devTools: false.')
    guarded(() => own?.start(), 'restoring the history')
    return own ? extendStore(store, { replaceReducer: own.replaceReducer.bind(own) }) : store
  }

  const outerJoin = shared[JOIN]
  shared[JOIN] = (more, next, args) => {
    // Once the reducer has run, a layer with options of its own belongs to another store.
    if (typeof args[0] !== 'function' || (more && hasReduced)) return undefined
    if (more) options = mergeOptions(options, more)
    return addLayer(next, args)
  }
  let store: Store
  try {
    store = addLayer(outerNext, outerArgs)
  } finally {
    shared[JOIN] = outerJoin
  }
  if (!recorded) return unrecorded(store)
  const controller = controllerOf(recorded, store.getState, () => recorded!.close())
  return explainLiftedStore(withOuterHalf(store, recorded, controller, outerArgs.length > 2))
}
