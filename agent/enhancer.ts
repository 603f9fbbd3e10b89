import type { StoreEnhancer } from 'redux'
import type { Reducer } from '../core/history/rerun.ts'
import { type Controller, controllerOf } from './controller.ts'
import { withDevServerOptions } from './dev-server.ts'
import { guarded, hint } from './host.ts'
import { isEnabled, mergeOptions, type RetraceOptions } from './options.ts'
import { type InnerStore, RecordedStore } from './recorded-store.ts'
import { countSubscribers, type Subscribe } from './subscribers.ts'

/** What the enhancer adds to a store. `this` is that store, which gives the type of its state. */
export interface RetraceExtension {
  retrace: Controller<this extends { getState(): infer State } ? State : unknown>
}

/** On a reducer that is recorded already: takes the options of a second enhancer of that store. */
const JOIN = Symbol.for('redux-retrace.join')

type Joinable = Reducer & { [JOIN]?: (options: RetraceOptions) => void }
type Store = InnerStore & { getState(): unknown }
type CreateStore = (reducer: Joinable, preloaded?: unknown, ...rest: unknown[]) => Store

/** The store enhancer. Put it first, so that a dispatch from the inspector passes the middleware. */
export function retrace(options: RetraceOptions = {}): StoreEnhancer<RetraceExtension> {
  const enhancer =
    (createStore: CreateStore): CreateStore =>
    (reducer, preloaded, ...rest) => {
      const create = (inner: Reducer): Store => createStore(inner, preloaded, ...rest)
      if (typeof reducer === 'function' && isEnabled(withDevServerOptions(options))) {
        if (!reducer[JOIN]) return record(create, reducer, preloaded, options)
        reducer[JOIN](options)
      }
      const store = create(reducer)
      return { retrace: controllerOf(undefined, store.getState), ...store }
    }
  return enhancer as unknown as StoreEnhancer<RetraceExtension>
}

function record(
  create: (reducer: Reducer) => Store,
  reducer: Reducer,
  preloaded: unknown,
  options: RetraceOptions,
): Store & { retrace: Controller } {
  let recorded: RecordedStore | undefined
  let hasStarted = false
  const wrapper: Joinable = (state, action) => {
    if (recorded) return recorded.reduce(state, action)
    const first = reducer(state, action)
    if (!hasStarted)
      recorded = guarded(
        () => new RecordedStore(withDevServerOptions(options), reducer, preloaded, first),
      )
    hasStarted = true
    return recorded ? recorded.timeline.shown : first
  }
  wrapper[JOIN] = (more) => (options = mergeOptions(options, more))

  const store = create(wrapper)
  if (!recorded) return { ...store, retrace: controllerOf(undefined, store.getState) }
  const steered = recorded
  guarded(() => steered.attach(store, wrapper))
  if (store.liftedStore)
    hint('Redux DevTools records this store too, which slows it down. Set devTools: false.')
  return {
    ...store,
    // The tracer looks for this name in stacks.
    dispatch: function retraceDispatch(action, ...rest: unknown[]) {
      if (steered.isLocked) return action
      const leave = steered.dispatches.enter(action)
      try {
        return (store.dispatch as (...args: unknown[]) => unknown)(action, ...rest)
      } finally {
        leave()
      }
    },
    subscribe: countSubscribers(store.subscribe as Subscribe, steered.timeline.recorder.channel),
    replaceReducer: (next) => steered.replaceReducer(next),
    retrace: controllerOf(steered, store.getState, () => steered.close()),
  }
}
