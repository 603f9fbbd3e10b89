import type { Action } from '../core/history/entry.ts'
import { storeName } from './place.ts'

/** An enhancer is made before its store, so it cannot learn the type of the state by itself. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Untyped = any

export interface RetraceOptions {
  /** The app's name in the inspector. Default: the page's title. */
  name?: string
  /** The inspector's address. Default `ws://127.0.0.1:7387`; `false` records without connecting. */
  url?: string | false
  /** Default: on, unless `NODE_ENV` is `production`. */
  enabled?: boolean
  /** Stores that are not recorded, by their whole name or by a pattern. */
  ignore?: readonly (string | RegExp)[]
  /** Keys whose values never leave the app, at any depth of states and actions. */
  redact?: readonly (string | RegExp)[]
  /** Derived values to watch in the inspector. */
  selectors?: Record<string, (state: Untyped) => unknown>
  /**
   * The memory for history, past which the oldest entries stay on the server alone. Default 128.
   */
  maxMegabytes?: number

  // The rest are Redux DevTools' options; docs/switching.md says where they differ.

  instanceId?: number | string
  actionCreators?: object
  /** Milliseconds for which records are gathered before they are sent. Default 10, or 50 while more keep coming. */
  latency?: number
  /** The most entries that the app keeps, the starting state included. Default: no limit. */
  maxAge?: number
  /** Whether to note where actions were dispatched, at most 100 a second. Default: in browsers. */
  trace?: boolean | ((action: Action) => string | undefined)
  traceLimit?: number
  /**
   * Its `replacer` changes what is recorded, and its `reviver` what is imported. If it is set, the
   * subscribers of `connect` get jsan text.
   */
  serialize?: boolean | object
  actionSanitizer?: (action: Untyped, id: number) => unknown
  stateSanitizer?: (state: Untyped, id: number) => unknown
  actionsDenylist?: string | string[]
  actionsAllowlist?: string | string[]
  /** @deprecated Use `actionsDenylist`. */
  actionsBlacklist?: string | string[]
  /** @deprecated Use `actionsAllowlist`. */
  actionsWhitelist?: string | string[]
  predicate?: (state: Untyped, action: Untyped) => unknown
  shouldRecordChanges?: boolean
  pauseActionType?: string
  /** For `connect`: names an action that has no `type` of its own. */
  getActionType?: (action: Untyped) => unknown
  /** Set by libraries that use `connect`. */
  type?: string
  /** Has no effect, and says so: Retrace records whether or not a window is open. */
  autoPause?: boolean
  shouldStartLocked?: boolean
  /** Replays the history on `replaceReducer`. Default false. */
  shouldHotReload?: boolean
  shouldCatchErrors?: boolean
  /** If given, the inspector offers only the operations that are on in it. */
  features?: Record<string, boolean | 'custom' | undefined>
}

/** Whether a store with these options is recorded. */
export function isEnabled(options: RetraceOptions): boolean {
  return isSwitchedOn(options) && !isIgnored(options)
}

function isIgnored({ name, ignore }: RetraceOptions): boolean {
  const shown = storeName(name)
  // Unlike `test`, `search` does not depend on where a global pattern last matched.
  return [ignore ?? []]
    .flat()
    .some((pattern) =>
      typeof pattern === 'string'
        ? pattern === shown
        : pattern?.source !== undefined && shown.search(pattern) >= 0,
    )
}

/** Whether Retrace is on at all. */
export function isSwitchedOn({ enabled }: RetraceOptions): boolean {
  try {
    return enabled ?? process.env.NODE_ENV !== 'production'
  } catch {
    // No bundler replaced the expression, and there is no `process`.
    return true
  }
}

/** The later options win, except that `redact` and `ignore` add up. */
export function mergeOptions(first: RetraceOptions, later: RetraceOptions = {}): RetraceOptions {
  return {
    ...first,
    ...later,
    redact: [first.redact ?? [], later.redact ?? []].flat(),
    ignore: [first.ignore ?? [], later.ignore ?? []].flat(),
  }
}
