import type { Operation } from '../../core/recording/records.ts'
import { isObject } from '../../core/values/fields.ts'
import type { Controller } from '../control/controller.ts'
import { guarded } from '../host.ts'
import { extendStore } from './extend-store.ts'
import { disabledBy, type Obstacle } from './obstacles.ts'
import type { RecordedStore, Store } from './recorded-store.ts'

type Listener = (...args: unknown[]) => unknown

/** Subscribers are counted up to this, so that a thousand rows that subscribe send few messages. */
const MOST_REPORTED = 10

/**
 * Makes the half of the enhancer that dispatches, and attaches it to the half that records. Gives the
 * store as the app, or an enhancer in front, gets it. Such an enhancer runs after this. It is noticed
 * when its store calls `getState`, which then has that store as `this`.
 *
 * `hasThirdArgument`: the store was asked for with a third argument, as only other enhancers do.
 */
export function withOuterHalf(
  inner: Store,
  recorded: RecordedStore,
  retrace: Controller,
  hasThirdArgument: boolean,
): Store {
  /** One wrapper for each listener, so that an enhancer within still knows it a second time. */
  const wrappers = new WeakMap<Listener, Listener>()
  const subscriptions = new Set<{ wrapper: Listener }>()
  let notified: Set<Listener> | undefined
  /**
   * The state before a jump. An enhancer within that caches the state until the next `dispatch`
   * still returns it, and `getState` then gives the shown state instead.
   */
  let stale: { state: unknown } | undefined
  let lastCaller: unknown
  /** A store in front whose `subscribe` is not ours, and has not been tried yet. */
  let untried: Store | undefined

  const own: Store = {
    // The tracer looks for this name in stacks.
    dispatch: function retraceDispatch(...args) {
      if (recorded.dropsDispatch() || recorded.isLocked) return args[0]
      const leave = recorded.dispatches.enter(args[0])
      try {
        return inner.dispatch(...args)
      } finally {
        recorded.afterDispatch()
        leave()
      }
    },
    getState(...args) {
      recorded.assertAllowed('getState')
      noteCaller(this)
      const state = inner.getState(...args)
      return stale && Object.is(state, stale.state) ? recorded.recorder.shown.value : state
    },
    subscribe: (listener, ...rest) => subscribe(listener, rest),
    replaceReducer: (reducer) => inner.replaceReducer(reducer),
  }
  const exposed = extendStore(inner, { ...own, retrace })
  // Middleware gives a store an anonymous `dispatch`; Redux and its enhancers name theirs.
  const passesMiddleware = inner.dispatch.name !== 'dispatch'
  recorded.attach({ passesMiddleware, dispatch: own.dispatch, notifyAfter, obstacles })
  return exposed

  function notifyAfter(change: () => void, state: unknown): void {
    if (Object.is(inner.getState(), state)) stale = { state }
    const outer = notified
    const told = (notified = new Set())
    const before = [...subscriptions]
    try {
      change()
    } finally {
      notified = outer
    }
    // An enhancer that batches notifications sends them on `dispatch` alone.
    for (const subscription of before)
      if (subscriptions.has(subscription) && !told.has(subscription.wrapper)) subscription.wrapper()
  }

  function obstacles(operation: Operation): Obstacle[] {
    const store = untried
    if (store && disabledBy(['subscribe in front'])[operation]) {
      untried = undefined
      if (!guarded(() => notifiesThrough(store))) recorded.addObstacle('subscribe in front')
    }
    // An enhancer is in front, but its store has not been seen yet: assume that it wraps the
    // reducer.
    return hasThirdArgument && !lastCaller ? ['wrapper in front'] : []
  }

  function subscribe(listener: unknown, rest: unknown[]): unknown {
    recorded.assertAllowed('subscribe')
    if (typeof listener !== 'function') return inner.subscribe(listener, ...rest)
    const subscription = { wrapper: wrapperOf(listener as Listener) }
    const unsubscribe = inner.subscribe(subscription.wrapper, ...rest)
    subscriptions.add(subscription)
    reportSubscribers()
    if (typeof unsubscribe !== 'function') return unsubscribe
    return (...args: unknown[]): unknown => {
      if (subscriptions.has(subscription)) recorded.assertAllowed('unsubscribe')
      const result: unknown = unsubscribe(...args)
      subscriptions.delete(subscription)
      reportSubscribers()
      return result
    }
  }

  /**
   * Of the two stores that StrictMode makes, React 18 keeps the second and React 19 the first.
   * Before any action, only their subscribers tell which.
   */
  function reportSubscribers(): void {
    const count = Math.min(subscriptions.size, MOST_REPORTED)
    recorded.recorder.channel?.reportSubscribers(count)
  }

  function wrapperOf(listener: Listener): Listener {
    const wrapper: Listener =
      wrappers.get(listener) ??
      ((...args) => {
        notified?.add(wrapper)
        return listener(...args)
      })
    wrappers.set(listener, wrapper)
    return wrapper
  }

  /** `caller` is the `this` of a `getState`. A store other than ours shows an enhancer in front. */
  function noteCaller(caller: unknown): void {
    if (caller === lastCaller) return
    // Middleware is given a `getState` on an object that is no store.
    if (!isObject(caller) || !('subscribe' in caller) || !('replaceReducer' in caller)) return
    const store = (lastCaller = caller) as Store
    if (store === exposed) return
    if (store.replaceReducer !== own.replaceReducer) recorded.addObstacle('wrapper in front')
    if (store.subscribe !== own.subscribe) untried = store
  }

  /** Whether a listener on a store in front gets to us, or hears of a change that we make. */
  function notifiesThrough(store: Store): boolean {
    const { size } = subscriptions
    let isTold = false
    const unsubscribe = store.subscribe(() => (isTold = true)) as () => void
    const isPassedOn = subscriptions.size > size
    if (!isPassedOn && size > 0) recorded.refresh()
    unsubscribe()
    return isPassedOn || isTold
  }
}
