import type { EntryNotes, Warning } from '../history/entry.ts'
import type { Redact } from '../values/secrets.ts'
import { publicWarnings } from './entry-notes.ts'

// A recording is JSON Lines: a header, then records numbered from 1. The same lines go over the
// wire, onto the disk and into exports. docs/recording-format.md specifies them.

/** Each version only adds to the one before, so one reader takes them all. */
export const FORMAT_VERSION = 2

export const operations = [
  'jump',
  'continue',
  'dispatch',
  'edit',
  'replay',
  'skip',
  'reorder',
  'sweep',
  'commit',
  'revert',
  'reset',
  'pause',
  'lock',
  'persist',
  'import',
  'break',
] as const

export type Operation = (typeof operations)[number]

/** `process` is a Node program. It counts as a `server` while it listens on a port. */
export const runtimes = ['page', 'worker', 'native', 'process', 'server'] as const

export type Runtime = (typeof runtimes)[number]

export type Maker = 'app' | 'library'

/** Where a run ran. `store` and `ordinal` tell the same store in another load of the app. */
export interface RunPlace {
  runtime: Runtime
  /** An id that all the stores of one page load, worker or process share. */
  load: string
  /** The name in the store's options. It is empty without one, since a page's title can change. */
  store: string
  /** Counts the load's stores of that name from 1, those that StrictMode discards included. */
  ordinal: number
  /** Whose code made the store, if that is known. */
  maker?: Maker
}

export interface Header {
  retrace: number
  n: 0
  /** Letters, digits, `-` and `_`, at most 64. */
  session: string
  app: string
  started: number
  /** What the app can do on command. */
  can: Operation[]
  /** The app's action creators, with the names of their parameters. */
  creators?: { name: string; args: string[] }[]
  /** The enhancer lies inside the middleware, so a dispatch from the inspector passes none. */
  bypassesMiddleware?: boolean
  /** Actions without states, from a Redux DevTools file. The base is its starting state, if any. */
  stateless?: boolean
  /** The address of the app's page, or the working directory of its process. */
  location?: string
  place?: RunPlace
}

/**
 * Why a state is not one that the app had: it was put back together after a `mutation`, perhaps
 * `incomplete`ly; a rerun left that mutation `unrepeated`; it is `uncertain` whether the mutation came
 * before it; it holds an `unwatched` object, which may have changed; it comes from a `recording`; it
 * is a `merge` of a recorded change into another; or it lacks what `json` cannot hold.
 */
export const rebuiltReasons = [
  'mutation',
  'unrepeated',
  'incomplete',
  'uncertain',
  'unwatched',
  'recording',
  'merge',
  'json',
] as const

export type Rebuilt = (typeof rebuiltReasons)[number]

export interface Status {
  /** The id whose state the app shows, or null at the latest state. */
  cursor: number | null
  paused: boolean
  locked: boolean
  persisted: boolean
  /** Set while the app shows a state that was rebuilt. */
  rebuilt?: Rebuilt | undefined
  /** The operations that would not be truthful in this store, each with the reason. */
  disabled?: Partial<Record<Operation, string>> | undefined
  /**
   * A `stateSanitizer` or a replacer has changed a state, so the recording's states are not the
   * app's.
   */
  sanitized?: boolean | undefined
  /** The history starts at the reducer's own initial state, with nothing preloaded or committed. */
  startsFresh?: boolean | undefined
  /** With enhancers around the reducer: the types that they had a say in; `true` for all. */
  enhanced?: string[] | true | undefined
  /** The run whose actions were replayed in this one; empty for a file that names none. */
  replayedFrom?: string | undefined
  /** A page's store has more than its start-up: an action after some input, or from a viewer. */
  used?: boolean | undefined
  /** The highest id that a `rewrite` has brought, for a reader that only counts the actions. */
  lastId?: number | undefined
  /** How many ids, up to the highest, are no longer those of entries. */
  removed?: number | undefined
  /** What the app wants the person to know, such as what Persist could not keep. */
  notice?: string | undefined
}

/** Parsed JSON that a `Decoder` has yet to revive. */
type Encoded = unknown

export interface EncodedEntry extends EntryNotes {
  action: Encoded
  patch?: Encoded
  error?: Encoded
  selectors?: Encoded
  oldResult?: Encoded
}

export type RecordBody =
  /** Starts the history, or starts it again after a commit, revert, reset or import. */
  | { kind: 'base'; time: number; state: Encoded; selectors?: Encoded }
  | ({ kind: 'entry' } & EncodedEntry)
  /** Replaces all entries that follow the one with id `after`. */
  | { kind: 'rewrite'; after: number; entries: EncodedEntry[] }
  /**
   * The state after entry `id`, from an agent that no longer has the entries leading to it.
   * `resent` lists the ids that follow.
   */
  | { kind: 'gap'; id: number; time: number; state: Encoded; resent?: number[] }
  /** Corrects the latest state, after the app changed it in place, or only adds warnings to it. */
  | { kind: 'amend'; patch?: Encoded; warning?: Warning; warnings?: Warning[] }
  | ({ kind: 'status' } & Status)

export type NumberedRecord = { n: number } & RecordBody

export type HeaderFields = Omit<Header, 'retrace' | 'n'>

export function headerLine(fields: HeaderFields): string {
  return `${JSON.stringify({ retrace: FORMAT_VERSION, n: 0, ...fields })}\n`
}

/** `body` is a record's JSON text without its number and outer braces. */
export function recordLine(n: number, body: string): string {
  return `{"n":${n},${body}}\n`
}

/** A whole recording from its header and the bodies of its records. */
export function recordingText(header: HeaderFields, bodies: string[]): string {
  return headerLine(header) + bodies.map((body, index) => recordLine(index + 1, body)).join('')
}

export function statusBody(status: Status): string {
  return `"kind":"status",${JSON.stringify(status).slice(1, -1)}`
}

/** `entry` is what `RecordWriter.entry` wrote. */
export function entryBody(entry: string): string {
  return `"kind":"entry",${entry}`
}

/** A patch may follow it. */
export function amendBody(warnings: Warning[], redact: Redact | undefined): string {
  return `"kind":"amend","warnings":${JSON.stringify(publicWarnings(warnings, redact))}`
}

export function rewriteBody(after: number, entries: string[]): string {
  return `"kind":"rewrite","after":${after},"entries":[${entries.map((entry) => `{${entry}}`).join()}]`
}

// Taken now, so that a test's mocks neither notice a new run nor give two the same id.
const { now } = Date
const { random } = Math

/** A run id that sorts by time. It needs no `crypto`, which React Native lacks. */
export function newRunId(): string {
  return `${now().toString(36)}-${random().toString(36).slice(2, 10)}`
}
