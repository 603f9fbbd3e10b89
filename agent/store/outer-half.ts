import type { Operation } from '../../core/recording/records.ts'
import { isObject } from '../../core/values/fields.ts'
import type { Controller } from '../control/controller.ts'
import { guarded } from '../host.ts'
import { extendStore } from './extend-store.ts'
import { disabledBy, type Obstacle } from './obstacles.ts'
import type { Dispatcher, RecordedStore, Store } from './recorded-store.ts'

type Listener = (...args: unknown[]) => unknown

/** Subscribers are counted up to this, so that a thousand rows that subscribe send few messages. */
const MOST_REPORTED = 10

/**
 * The half of the enhancer that dispatches: the store as the app, or an enhancer in front, gets it.
 * Such an enhancer runs after this half is made. It is noticed when its store calls `getState`,
 * which then has that store as `this`.
 */
export class OuterHalf implements Dispatcher {
  readonly passesMiddleware: boolean
  private readonly inner: Store
  private readonly recorded: RecordedStore
  private readonly own: Store
  private exposed: Store | undefined
  /** One wrapper for each listener, so that an enhancer within still knows it a second time. */
  private readonly wrappers = new WeakMap<Listener, Listener>()
  private readonly subscriptions = new Set<{ wrapper: Listener }>()
  private notified: Set<Listener> | undefined
  private readonly hasThirdArgument: boolean
  /**
   * The state before a jump. An enhancer within that caches the state until the next `dispatch`
   * still returns it, and `getState` then gives the shown state instead.
   */
  private stale: { state: unknown } | undefined
  private lastCaller: unknown
  /** A store in front whose `subscribe` is not ours, and has not been tried yet. */
  private untried: Store | undefined

  /**
   * `hasThirdArgument`: the store was asked for with a third argument, as only other enhancers do.
   */
  constructor(inner: Store, recorded: RecordedStore, hasThirdArgument: boolean) {
    this.inner = inner
    this.recorded = recorded
    this.hasThirdArgument = hasThirdArgument
    // Middleware gives a store an anonymous `dispatch`; Redux and its enhancers name theirs.
    this.passesMiddleware = inner.dispatch.name !== 'dispatch'
    const { dispatches } = recorded
    const noteCaller = (caller: unknown): void => this.noteCaller(caller)
    const unlessStale = (state: unknown): unknown =>
      this.stale && Object.is(state, this.stale.state) ? recorded.recorder.shown : state
    this.own = {
      // The tracer looks for this name in stacks.
      dispatch: function retraceDispatch(...args) {
        if (recorded.isLocked) return args[0]
        const leave = dispatches.enter(args[0])
        try {
          return inner.dispatch(...args)
        } finally {
          recorded.afterDispatch()
          leave()
        }
      },
      getState(...args) {
        noteCaller(this)
        return unlessStale(inner.getState(...args))
      },
      subscribe: (listener, ...rest) => this.subscribe(listener, rest),
      replaceReducer: (reducer) => inner.replaceReducer(reducer),
    }
  }

  expose(retrace: Controller): Store {
    return (this.exposed = extendStore(this.inner, { ...this.own, retrace }))
  }

  dispatch(action: unknown): unknown {
    return this.own.dispatch(action)
  }

  notifyAfter(change: () => void, state: unknown): void {
    if (Object.is(this.inner.getState(), state)) this.stale = { state }
    const outer = this.notified
    const notified = (this.notified = new Set())
    const subscriptions = [...this.subscriptions]
    try {
      change()
    } finally {
      this.notified = outer
    }
    // An enhancer that batches notifications sends them on `dispatch` alone.
    for (const subscription of subscriptions)
      if (this.subscriptions.has(subscription) && !notified.has(subscription.wrapper))
        subscription.wrapper()
  }

  obstacles(operation: Operation): Obstacle[] {
    const { untried } = this
    if (untried && disabledBy(['subscribe in front'])[operation]) {
      this.untried = undefined
      if (!guarded(() => this.notifiesThrough(untried)))
        this.recorded.addObstacle('subscribe in front')
    }
    // An enhancer is in front, but its store has not been seen yet: assume that it wraps the
    // reducer.
    return this.hasThirdArgument && !this.lastCaller ? ['wrapper in front'] : []
  }

  private subscribe(listener: unknown, rest: unknown[]): unknown {
    if (typeof listener !== 'function') return this.inner.subscribe(listener, ...rest)
    const subscription = { wrapper: this.wrapperOf(listener as Listener) }
    const unsubscribe = this.inner.subscribe(subscription.wrapper, ...rest)
    this.subscriptions.add(subscription)
    this.reportSubscribers()
    if (typeof unsubscribe !== 'function') return unsubscribe
    return (...args: unknown[]): unknown => {
      const result: unknown = unsubscribe(...args)
      this.subscriptions.delete(subscription)
      this.reportSubscribers()
      return result
    }
  }

  /**
   * Of the two stores that StrictMode makes, React 18 keeps the second and React 19 the first.
   * Before any action, only their subscribers tell which.
   */
  private reportSubscribers(): void {
    const count = Math.min(this.subscriptions.size, MOST_REPORTED)
    this.recorded.recorder.channel?.reportSubscribers(count)
  }

  private wrapperOf(listener: Listener): Listener {
    const wrapper: Listener =
      this.wrappers.get(listener) ??
      ((...args) => {
        this.notified?.add(wrapper)
        return listener(...args)
      })
    this.wrappers.set(listener, wrapper)
    return wrapper
  }

  /** `caller` is the `this` of a `getState`. A store other than ours shows an enhancer in front. */
  private noteCaller(caller: unknown): void {
    if (caller === this.lastCaller) return
    // Middleware is given a `getState` on an object that is no store.
    if (!isObject(caller) || !('subscribe' in caller) || !('replaceReducer' in caller)) return
    const store = (this.lastCaller = caller) as Store
    if (store === this.exposed) return
    if (store.replaceReducer !== this.own.replaceReducer)
      this.recorded.addObstacle('wrapper in front')
    if (store.subscribe !== this.own.subscribe) this.untried = store
  }

  /** Whether a listener on a store in front gets to us, or hears of a change that we make. */
  private notifiesThrough(store: Store): boolean {
    const { size } = this.subscriptions
    let isTold = false
    const unsubscribe = store.subscribe(() => (isTold = true)) as () => void
    const isPassedOn = this.subscriptions.size > size
    if (!isPassedOn && size > 0) this.recorded.refresh()
    unsubscribe()
    return isPassedOn || isTold
  }
}
