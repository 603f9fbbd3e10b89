import type { Action, Entry } from '../../core/history/entry.ts'
import { changedAt } from '../../core/query/changed.ts'
import { phaseOf } from '../../core/query/requests.ts'
import { isFields } from '../../core/values/expect.ts'
import type { Path } from '../../core/values/path.ts'
import type { AppEntry } from '../history/app-history.ts'
import { cancel, guarded, isPage, later, now, type Timer, timestamp } from '../host.ts'
import type { RetraceOptions } from '../options.ts'
import { tracer } from '../recording/trace.ts'
import { untracked } from '../untracked.ts'
import { isUserInput } from './input.ts'

/** React renders, and runs its effects, a moment after the store has changed. */
const AFTER_JUMP_MS = 60

/** Knows the circumstances of the dispatch that is under way: who made it, and why. */
export class Dispatches {
  /** A change at one of these paths or selectors stops the app's debugger. */
  breaks: { paths: Path[]; selectors?: string[] } | undefined
  private readonly trace: ReturnType<typeof tracer>
  private origin: Entry['origin']
  /** Set for a moment after a jump. What the app dispatches meanwhile is marked as caused by it. */
  private afterJump: Timer | undefined
  /** The outermost dispatch that is under way. */
  private outermost: { action: unknown } | undefined
  /** The entry of that dispatch's own action, once it has one. */
  private cause: number | undefined
  private thunk: string | undefined

  constructor(options: RetraceOptions) {
    this.trace = tracer(options)
  }

  /** Call when a dispatch starts, outside the middleware. Call the result when it ends. */
  enter(action: unknown): () => void {
    const { outermost, thunk } = this
    this.outermost ??= { action }
    if (typeof action === 'function') this.thunk = String(action.name)
    return () => {
      this.thunk = thunk
      this.outermost = outermost
      if (!outermost) this.cause = undefined
    }
  }

  /** The action that is being dispatched, if it is a plain one and has no entry yet. */
  get unrecordedAction(): Action | undefined {
    const action = this.outermost?.action
    const isPlain = isFields(action) && 'type' in action
    return isPlain && this.cause === undefined ? (action as Action) : undefined
  }

  /** Marks all that is dispatched during `work`. */
  from<T>(origin: Entry['origin'], work: () => T): T {
    const outer = this.origin
    this.origin = origin
    try {
      return work()
    } finally {
      this.origin = outer
      cancel(this.afterJump)
      const expectsRender = origin === 'jump' && isPage()
      this.afterJump = expectsRender
        ? later(() => (this.afterJump = undefined), AFTER_JUMP_MS)
        : undefined
    }
  }

  /** The entry for an action whose reducer ran from `started` until now. */
  entry(id: number, action: Action, started: number): Entry {
    const ended = now()
    const { cause, thunk } = this
    // Only the outermost action is a cause. Of two actions of one thunk, neither causes the other.
    if (this.unrecordedAction?.type === action.type) this.cause = id
    const followsJump = this.afterJump !== undefined && !isUserInput() && !isAnswer(action)
    // With all its fields from the start, an entry needs no second allocation when it is written.
    const entry: AppEntry = {
      id,
      time: timestamp(),
      duration: Math.round((ended - started) * 100) / 100 || undefined,
      action,
      origin: this.origin ?? (followsJump ? 'jump' : undefined),
      cause,
      thunk,
      stack: this.origin === 'inspector' ? undefined : this.trace(action, ended),
      patch: undefined,
      selectors: undefined,
      actionVersion: 0,
      version: 0,
      lastSerial: 0,
      weight: 0,
    }
    return entry
  }

  breakIfChanged(entry: Entry, before: unknown, after: unknown): void {
    const { breaks } = this
    if (!breaks) return
    const hasChanged = (): boolean =>
      breaks.paths.some((path) => changedAt(before, after, path)) ||
      !!breaks.selectors?.some((name) => entry.selectors && name in entry.selectors)
    if (guarded(() => untracked(hasChanged))) {
      // A value that you watch has just changed. The call stack leads to the dispatch that did it.
      // eslint-disable-next-line no-debugger
      debugger
    }
  }
}

/** The end of a request comes when it is due, whatever happened just before. */
function isAnswer(action: Action): boolean {
  const phase = guarded(() => phaseOf(action))?.phase
  return phase === 'fulfilled' || phase === 'rejected'
}
