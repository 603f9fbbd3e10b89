import type { Patch } from '../patch/patch.ts'
import type { Path } from '../values/path.ts'

export interface Action {
  type: string
  [field: string]: unknown
}

/** Redux 4 allows numbers, such as the members of an enum. */
export function isActionType(type: unknown): type is Action['type'] {
  return typeof type === 'string' || Number.isFinite(type)
}

export interface Warning {
  /** `mutation`: changed in place. `equal-copy`: a large branch was replaced by an equal one. */
  kind: 'mutation' | 'equal-copy'
  path: Path
  /**
   * For a mutation that was found late: the id of the last entry after which the value was known
   * to be intact. Absent if the entry that holds the warning is surely the guilty one.
   */
  since?: number
  /**
   * For a value that had left the state by then: the id of an entry whose state has it at the path.
   * It may have been mutated after it left.
   */
  past?: number
}

/** One mutation gets a warning for this many of its paths. */
export const MOST_MUTATED_PATHS = 20

/** What an entry says beside its action and patch. All of it is plain JSON. */
export interface EntryNotes {
  /** Counts a run's actions from 1 and never changes. */
  id: number
  /** Milliseconds since 1970. */
  time: number
  /** Its source gave no time, so `time` is a stand-in from which no duration follows. */
  untimed?: boolean
  /** The reducer's time in milliseconds. */
  duration?: number
  skipped?: boolean
  /**
   * Set where no reducer made the change: "continue from here", an edit in the inspector, all
   * that happened during a pause, or actions that were lost.
   */
  role?: 'continue' | 'edit' | 'pause' | 'gap'
  /** Dispatched from the inspector, by the app in answer to a jump, or by a page before any input. */
  origin?: 'inspector' | 'jump' | 'start-up'
  /**
   * Hidden by the app's `actionsDenylist`, `actionsAllowlist` or `predicate`; only its type is
   * kept.
   */
  hidden?: boolean
  /** The app's `actionSanitizer` changed the action, so it cannot be run again. */
  sanitized?: boolean | undefined
  /** Its `error` came out of the dispatch, and may be a subscriber's or Redux's own. */
  untraced?: boolean | undefined
  /** The last replay gave this entry another result than it had before. */
  differs?: boolean
  /** With `differs`: only because the state before it did. */
  inherits?: boolean
  /** The id of the entry during whose dispatch this one was dispatched. */
  cause?: number
  /** The name of the thunk that dispatched it; empty if that has no name. */
  thunk?: string
  stack?: string
  warnings?: Warning[]
}

/** An object that an action holds, and where the state before had it. */
export interface Held {
  value: object
  path: Path
  /** After a rerun, the action has it with a change that the state's lacks. */
  isApart?: boolean
}

export interface Entry extends EntryNotes {
  action: Action
  /** The first objects of the state that the action holds. It is never written. */
  held?: Held[] | undefined
  /** Absent if the state did not change. */
  patch?: Patch | undefined
  /** Where a replay's difference arises: the patch from the new result to the one before. */
  oldResult?: Patch | undefined
  /** What the reducer threw. */
  error?: unknown
  /** The app's selectors whose value changed with this entry. */
  selectors?: Record<string, unknown>
}

/** An entry as `store.retrace` and `redux-retrace/testing` give it out. */
export interface HistoryEntry {
  id: number
  action: Action
  skipped: boolean
  /** What the reducer threw. */
  error?: unknown
}

export function publicEntry({ id, action, skipped = false, error }: Entry): HistoryEntry {
  return { id, action, skipped, ...(error !== undefined && { error }) }
}

/** What makes an entry stand for so many actions that were lost. */
export function gapOf(missing: number): Pick<Entry, 'role' | 'action'> {
  return { role: 'gap', action: { type: '@@retrace/gap', missing } }
}

/** What threw an entry's error, as far as that is known. */
export function throwerOf({ untraced }: EntryNotes): string {
  return untraced ? 'dispatch' : 'reducer'
}

/** Whether the last replay's difference arises at this entry, and is not just handed on. */
export function isDivergence({ differs, inherits }: EntryNotes): boolean {
  return !!differs && !inherits
}
