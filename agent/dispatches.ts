import type { Action, Entry } from '../core/history/entry.ts'
import { type Path, valueAt } from '../core/values/path.ts'
import { cancel, isPage, later, now, type Timer } from './host.ts'
import type { RetraceOptions } from './options.ts'
import type { KeptEntry } from './recording/scribe.ts'
import { tracer } from './recording/trace.ts'

/** React renders, and runs its effects, a moment after the store has changed. */
const AFTER_JUMP_MS = 60

/** Knows the circumstances of the dispatch that is under way: who made it, and why. */
export class Dispatches {
  /** A change of these stops the app's debugger. */
  breaks: { paths: Path[]; selectors?: string[] } | undefined
  private readonly trace: ReturnType<typeof tracer>
  private origin: Entry['origin']
  /** Runs for a moment after a jump. However slow the render is, the timer comes after it. */
  private afterJump: Timer | undefined
  private isUnderWay = false
  private cause: number | undefined
  private thunk: string | undefined

  constructor(options: RetraceOptions) {
    this.trace = tracer(options)
  }

  /** Call as a dispatch from outside the middleware starts, and what it returns as that ends. */
  enter(action: unknown): () => void {
    const { isUnderWay, thunk } = this
    this.isUnderWay = true
    if (typeof action === 'function') this.thunk = String(action.name)
    return () => {
      this.thunk = thunk
      this.isUnderWay = isUnderWay
      if (!isUnderWay) this.cause = undefined
    }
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
      const isWatching = origin === 'jump' && isPage()
      this.afterJump = isWatching
        ? later(() => (this.afterJump = undefined), AFTER_JUMP_MS)
        : undefined
    }
  }

  /** The entry for an action whose reducer ran from `started` until now. */
  entry(id: number, action: Action, started: number): Entry {
    const ended = now()
    const { cause, thunk } = this
    if (this.isUnderWay) this.cause ??= id
    const followsJump = this.afterJump !== undefined && !isUserInput()
    // With all its fields from the start, an entry needs no second allocation when it is written.
    const entry: KeptEntry = {
      id,
      time: Date.now(),
      duration: Math.round((ended - started) * 100) / 100 || undefined,
      action,
      origin: this.origin ?? (followsJump ? 'jump' : undefined),
      cause,
      thunk,
      stack: this.origin === 'inspector' ? undefined : this.trace(action, ended),
      patch: undefined,
      selectors: undefined,
      text: '',
      weight: 0,
      width: 0,
    }
    return entry
  }

  breakIfChanged(entry: Entry, before: unknown, after: unknown): void {
    const { breaks } = this
    if (
      breaks?.paths.some((path) => !Object.is(valueAt(before, path), valueAt(after, path))) ||
      breaks?.selectors?.some((name) => entry.selectors && name in entry.selectors)
    ) {
      // A value that you watch has just changed. The call stack leads to the dispatch that did it.
      // eslint-disable-next-line no-debugger
      debugger
    }
  }
}

function isUserInput(): boolean {
  return typeof UIEvent !== 'undefined' && globalThis.event instanceof UIEvent
}
