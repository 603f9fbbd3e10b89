import type { Action, Entry } from '../../core/history/entry.ts'
import type { Reducer } from '../../core/history/rerun.ts'
import { type Operation, operations } from '../../core/recording/records.ts'
import { assertOffered, perform, type ControlledStore } from '../control/commands.ts'
import { runToEnd } from '../../core/values/run-to-end.ts'
import { Dispatches } from '../control/dispatches.ts'
import { StartUp } from '../control/start-up.ts'
import { guarded, isPage, now } from '../host.ts'
import type { RetraceOptions } from '../options.ts'
import { Recorder } from '../recording/recorder.ts'
import type { Imported } from '../travel/import.ts'
import { Persistence } from '../travel/persist.ts'
import type { RerunReducer } from '../travel/plan.ts'
import { Timeline, type TravellingStore } from '../travel/timeline.ts'
import type { EnhancerSpy } from './enhancer-spy.ts'
import { disabledBy, type Obstacle } from './obstacles.ts'

export interface Store {
  dispatch(...args: unknown[]): unknown
  getState(...args: unknown[]): unknown
  subscribe(...args: unknown[]): unknown
  replaceReducer(reducer: Reducer): void
  /** Redux DevTools' enhancer is within. It answers `replaceReducer` by rerunning its history. */
  liftedStore?: unknown
}

/** What the half that records needs of the half that dispatches. */
interface Dispatcher {
  readonly passesMiddleware: boolean
  dispatch(action: unknown): unknown
  /**
   * Runs `change`, which replaces `state` in the store, and calls each subscriber that it missed.
   */
  notifyAfter(change: () => void, state: unknown): void
  /** The enhancers in front of it that stand in the way of an operation. */
  obstacles(operation: Operation): Obstacle[]
}

interface Parts {
  /** The store within, and the reducer that it was made with, which calls `reduce`. */
  store: Store
  wrapper: Reducer
  reducer: Reducer
  preloaded: unknown
  /** Whether an enhancer within wraps `wrapper` again. */
  isWrapped: boolean
  spy: EnhancerSpy
}

/** The half of the enhancer that records. It stands between a store and its reducer. */
export class RecordedStore implements ControlledStore, TravellingStore {
  readonly options: RetraceOptions
  readonly dispatches: Dispatches
  readonly recorder: Recorder
  readonly timeline: Timeline
  readonly persistence: Persistence | undefined
  readonly startUp: StartUp | undefined
  readonly preloaded: unknown
  hasNewReducer = false
  /** Set while the reducer runs outside the store, which then does not guard it. */
  private rerunning: { hadThrown: boolean } | undefined
  private readonly store: Store
  private readonly wrapper: Reducer
  private readonly spy: EnhancerSpy
  private reducer: Reducer
  private outer: Dispatcher | undefined
  private readonly obstacles = new Set<Obstacle>()
  /** Why the store is calling its reducer, if not for an action of the app. */
  private purpose: 'refresh' | 'replace' | undefined
  /**
   * If an enhancer within wraps the reducer, the reducer's result may not be the next state. The
   * entry then waits here until the store tells what its state has become.
   */
  private pending: { entry: Entry; result: unknown } | undefined
  /** The state that the store within has: what `reduce` last returned to it. */
  private innerState: unknown
  private wrapperChangesResults = false
  private isReducing = false
  private isClosed = false

  constructor(options: RetraceOptions, parts: Parts) {
    const { store } = parts
    this.options = options
    this.store = store
    this.wrapper = parts.wrapper
    this.reducer = parts.reducer
    this.preloaded = parts.preloaded
    this.spy = parts.spy
    this.dispatches = new Dispatches(options)
    const can = operations.filter((operation) => operation !== 'persist' || isPage())
    this.recorder = new Recorder(options, can, (command) => {
      assertOffered(this.recorder, command)
      return perform(this, command)
    })
    this.innerState = store.getState()
    this.recorder.restart(this.innerState, { startsFresh: parts.preloaded === undefined })
    this.timeline = new Timeline(this.recorder, this)
    this.persistence = isPage() ? new Persistence(this.timeline) : undefined
    this.startUp = isPage() ? new StartUp(this.timeline) : undefined
    if (store.liftedStore) store.subscribe(() => (this.purpose = undefined))
    else if (parts.isWrapped) {
      this.addObstacle('wrapper within')
      store.subscribe(() => this.afterDispatch())
    }
  }

  /** Call once the store runs `reduce`. */
  start(): void {
    const { options, isWrapped } = this
    this.reportEnhanced()
    if (!isWrapped) this.persistence?.restore()
    this.recorder.setStatus({
      paused: options.shouldRecordChanges === false,
      locked: !!options.shouldStartLocked,
    })
  }

  /** Call once the whole store is made. */
  attach(outer: Dispatcher): void {
    this.outer = outer
    if (!outer.passesMiddleware) this.recorder.header.bypassesMiddleware = true
    this.recorder.channel?.open()
  }

  get isLocked(): boolean {
    return this.recorder.status.locked
  }

  /** The store's reducer: runs the app's on the newest state, and records the result. */
  reduce(state: unknown, action: Action): unknown {
    const { recorder, dispatches, purpose } = this
    if (this.dropsDispatch()) return state
    if (this.isClosed) return this.reducer(state, action)
    // A purpose holds for this one call, as subscribers may dispatch before `refresh` returns. But
    // Redux DevTools' enhancer (`liftedStore`) calls this again for each action of its history.
    // Those calls must not be recorded, so they stay a refresh until our subscriber ends it.
    this.purpose = purpose && this.store.liftedStore ? 'refresh' : undefined
    // This is how a jump gets its state into the store: the app's reducer is not called.
    if (purpose === 'refresh') return (this.innerState = recorder.shown.value)
    if (!this.store.liftedStore && !Object.is(state, recorder.shown.value))
      this.addObstacle('wrapper within')
    const { isWrapped, pending } = this
    // A wrapper may try the reducer out. If Redux's own action changes the state, that is seen
    // after it.
    if (isWrapped && String(action.type).startsWith('@@redux/')) return this.reducer(state, action)
    // A store cannot be asked for its state from within its reducer.
    if (pending) this.recordPending(this.wrapperChangesResults ? state : pending.result)
    if (this.isLocked && !purpose) return isWrapped ? state : recorder.shown.value

    // Redux ends the type of its own action in random letters.
    const recorded = purpose ? { type: '@@redux/REPLACE' } : action
    const before = isWrapped ? state : recorder.newest
    recorder.beforeReducer(recorded)
    const started = now()
    let after = before
    let failure: { error: unknown } | undefined
    this.isReducing = true
    try {
      after = this.reducer(before, action)
      this.spy.learn({ state: before, action, result: after })
    } catch (error) {
      failure = { error }
      this.spy.forget()
    }
    this.isReducing = false
    this.reportEnhanced()
    if (!purpose || after !== before) {
      const entry = dispatches.entry(recorder.nextId, recorded, started)
      if (failure) entry.error = failure.error ?? String(failure.error)
      if (isWrapped) this.pending = { entry, result: failure ? recorder.newest : after }
      else this.record(entry, after)
    }
    if (failure && !this.options.shouldCatchErrors) throw failure.error
    return isWrapped ? after : (this.innerState = recorder.shown.value)
  }

  /** Records what the store's state has become, if an enhancer within had the last word. */
  afterDispatch(): void {
    const { store, recorder, dispatches } = this
    if (this.isClosed || this.isReducing || store.liftedStore) return
    const state = store.getState()
    if (this.pending) return this.recordPending(state)
    if (Object.is(state, recorder.shown.value)) return
    this.addObstacle('wrapper within')
    const action = dispatches.unrecordedAction ?? { type: '@@retrace/enhancer' }
    this.record(dispatches.entry(recorder.nextId, action, now()), state)
  }

  dispatch(action: unknown): unknown {
    return this.outer!.dispatch(action)
  }

  replaceReducer(reducer: Reducer): void {
    // Redux has its own words for this mistake.
    if (typeof reducer !== 'function') return this.store.replaceReducer(reducer)
    this.reducer = reducer
    this.hasNewReducer = true
    this.callReducer('replace')
    this.afterDispatch()
    if (this.options.shouldHotReload && !this.isClosed && !this.disabledReason('replay'))
      guarded(() => runToEnd(this.timeline.replay()), 'the replay')
  }

  readonly rerun: RerunReducer = (state, action, hadThrown = false) => {
    this.rerunning = { hadThrown }
    try {
      return this.spy.rerun(this.reducer, state, action)
    } finally {
      this.rerunning = undefined
    }
  }

  /**
   * Redux forbids a reducer to call the store, but middleware may have queued the call. So it is
   * forbidden in a rerun only if the action threw the first time.
   */
  assertAllowed(method: string): void {
    if (this.rerunning?.hadThrown) throw new Error(`A reducer may not call ${method}().`)
  }

  /** What a reducer dispatched the first time has its own entry, and is not dispatched again. */
  dropsDispatch(): boolean {
    this.assertAllowed('dispatch')
    return !!this.rerunning
  }

  prepareFor({ enhanced }: Imported): void {
    this.spy.include(enhanced)
    this.reportEnhanced()
  }

  refresh(): void {
    // Under a wrapper only a commit gets here, which leaves the state as it is.
    if (this.isWrapped) return
    const change = (): void => this.callReducer('refresh')
    if (this.outer)
      this.dispatches.from('jump', () => this.outer!.notifyAfter(change, this.innerState))
    else change()
  }

  assertPossible(operation: Operation): void {
    if (this.isClosed) throw new Error('This store is closed to Retrace.')
    const reason = this.disabledReason(operation)
    if (reason) throw new Error(`Retrace cannot ${operation} here. ${reason}`)
  }

  /** Notes an enhancer that makes some operations untruthful, so that they are offered no more. */
  addObstacle(obstacle: Obstacle): void {
    if (this.obstacles.has(obstacle)) return
    this.obstacles.add(obstacle)
    const { recorder } = this
    recorder.setStatus({ disabled: disabledBy(this.obstacles) })
    if (obstacle === 'wrapper within') recorder.shown.set({ value: recorder.newest }, null)
  }

  close(): void {
    const { timeline, recorder } = this
    if (this.isClosed) return
    timeline.pause(false)
    if (recorder.status.cursor !== null) timeline.jump(null)
    recorder.setStatus({ locked: false })
    recorder.close()
    this.isClosed = true
  }

  private get isWrapped(): boolean {
    return this.obstacles.has('wrapper within')
  }

  private reportEnhanced(): void {
    const { enhanced } = this.spy
    if (enhanced !== this.recorder.status.enhanced) this.recorder.setStatus({ enhanced })
  }

  private disabledReason(operation: Operation): string | undefined {
    const suspected = this.outer?.obstacles(operation) ?? []
    return disabledBy([...this.obstacles, ...suspected])[operation]
  }

  private recordPending(state: unknown): void {
    const { entry, result } = this.pending!
    this.pending = undefined
    this.wrapperChangesResults ||= !Object.is(state, result)
    this.record(entry, state)
  }

  private record(entry: Entry, state: unknown): void {
    const before = this.recorder.newest
    guarded(() => this.startUp?.note(entry))
    this.recorder.record(entry, state)
    this.dispatches.breakIfChanged(entry, before, state)
  }

  /** `replaceReducer` is the one way to make a store call its reducer unseen by middleware. */
  private callReducer(purpose: 'refresh' | 'replace'): void {
    this.purpose = purpose
    try {
      this.store.replaceReducer(this.wrapper)
    } finally {
      this.purpose = undefined
    }
  }
}
