import type { Action } from '../core/history/entry.ts'
import type { Reducer } from '../core/history/rerun.ts'
import type { Command } from '../core/protocol.ts'
import { operations } from '../core/recording/records.ts'
import { assertOffered, perform, type Steerable } from './commands.ts'
import type { Task } from './connection/channel.ts'
import { Dispatches } from './dispatches.ts'
import { guarded, isPage, now } from './host.ts'
import type { RetraceOptions } from './options.ts'
import { Recorder } from './recording/recorder.ts'
import { readImport } from './travel/import.ts'
import { Persistence } from './travel/persist.ts'
import { complete } from './travel/recompute.ts'
import { type Host, Timeline } from './travel/timeline.ts'

export interface InnerStore {
  dispatch(action: unknown): unknown
  replaceReducer(reducer: Reducer): void
  subscribe(listener: () => void): unknown
  /** Redux DevTools' enhancer is within. It answers `replaceReducer` by rerunning its history. */
  liftedStore?: unknown
}

/** Stands between a store and its reducer, and so decides which state the store has. */
export class RecordedStore implements Steerable, Host {
  readonly options: RetraceOptions
  readonly dispatches: Dispatches
  readonly timeline: Timeline
  readonly persistence: Persistence | undefined
  reducer: Reducer
  private readonly preloaded: unknown
  private inner: InnerStore | undefined
  private wrapper!: Reducer
  /** Why the store is calling its reducer, if not for an action of the app. */
  private purpose: 'refresh' | 'replace' | undefined
  private isClosed = false

  constructor(options: RetraceOptions, reducer: Reducer, preloaded: unknown, state: unknown) {
    this.options = options
    this.reducer = reducer
    this.preloaded = preloaded
    this.dispatches = new Dispatches(options)
    const can = operations.filter((operation) => operation !== 'persist' || isPage())
    const recorder = new Recorder(options, can, (command) => this.runCommand(command))
    this.timeline = new Timeline(recorder, this, state, options.pauseActionType)
    this.persistence = isPage() ? new Persistence(recorder) : undefined
    guarded(() => {
      const kept = this.persistence?.restore()
      if (kept) complete(this.timeline.import(readImport(kept)))
    }, 'restoring the history')
    recorder.setStatus({
      paused: options.shouldRecordChanges === false,
      locked: !!options.shouldStartLocked,
    })
  }

  /** `wrapper` is the reducer that `inner` was created with. */
  attach(inner: InnerStore, wrapper: Reducer): void {
    const { recorder } = this.timeline
    this.inner = inner
    this.wrapper = wrapper
    if (inner.liftedStore) inner.subscribe(() => (this.purpose = undefined))
    // Middleware gives a store an anonymous `dispatch`; Redux and its enhancers name theirs.
    if (inner.dispatch.name === 'dispatch') recorder.header.bypassesMiddleware = true
    recorder.channel?.open()
  }

  get isLocked(): boolean {
    return this.timeline.recorder.status.locked
  }

  reduce(state: unknown, action: Action): unknown {
    const { timeline, dispatches, purpose } = this
    if (this.isClosed) return this.reducer(state, action)
    // Subscribers run before `refresh` returns, and what they dispatch is an action again.
    this.purpose = purpose && this.inner?.liftedStore ? 'refresh' : undefined
    if (purpose === 'refresh' || (this.isLocked && !purpose)) return timeline.shown

    const before = timeline.newest
    const started = now()
    let after = before
    let failure: [unknown] | undefined
    try {
      after = this.reducer(before, action)
    } catch (error) {
      failure = [error]
    }
    if (!purpose || after !== before) {
      // Redux ends the type of its own action in random letters.
      const recorded = purpose ? { type: '@@redux/REPLACE' } : action
      const entry = dispatches.entry(timeline.recorder.nextId, recorded, started)
      if (failure) entry.error = failure[0] ?? String(failure[0])
      timeline.advance(entry, after)
      dispatches.breakIfChanged(entry, before, after)
    }
    if (failure && !this.options.shouldCatchErrors) throw failure[0]
    return timeline.shown
  }

  dispatch(action: unknown): unknown {
    const leave = this.dispatches.enter(action)
    try {
      return this.inner!.dispatch(action)
    } finally {
      leave()
    }
  }

  replaceReducer(reducer: Reducer): void {
    // Redux has its own words for this mistake.
    if (typeof reducer !== 'function') return this.inner!.replaceReducer(reducer)
    this.reducer = reducer
    this.callReducer('replace')
    if (this.options.shouldHotReload && !this.isClosed) complete(this.timeline.replay())
  }

  refresh(): void {
    if (this.isClosed) throw new Error('This store is closed to Retrace.')
    if (this.inner) this.dispatches.from('jump', () => this.callReducer('refresh'))
  }

  initialState(): unknown {
    return this.reducer(this.preloaded, { type: '@@INIT' })
  }

  close(): void {
    const { timeline } = this
    if (this.isClosed) return
    timeline.pause(false)
    if (timeline.recorder.status.cursor !== null) timeline.jump(null)
    timeline.recorder.setStatus({ locked: false })
    timeline.recorder.close()
    this.isClosed = true
  }

  /** `replaceReducer` is the one way to make a store call its reducer unseen by middleware. */
  private callReducer(purpose: 'refresh' | 'replace'): void {
    this.purpose = purpose
    try {
      this.inner?.replaceReducer(this.wrapper)
    } finally {
      this.purpose = undefined
    }
  }

  private runCommand(command: Command): Task {
    assertOffered(this.timeline.recorder, command)
    return perform(this, command)
  }
}
