import type { Rebuilt, RunPlace } from './recording/records.ts'
import type { Path } from './values/path.ts'

// Every WebSocket frame is text: one JSON message and, for `records`, a newline and a piece of the
// run's recording. A piece may end in the middle of a line; the next piece carries on.

export const DEFAULT_HOST = '127.0.0.1'
export const DEFAULT_PORT = 7387
export const DEFAULT_URL = `http://${DEFAULT_HOST}:${DEFAULT_PORT}`
export const PROTOCOL_VERSION = 1
/** Agents connect to `/`; windows and the command line connect here. */
export const VIEWER_PATH = '/viewer'
/** Closes a connection that trying again would not mend. The reason says what to do. */
export const CLOSE_REFUSED = 4400
/** The standard code for a message that the receiver finds too large. */
export const CLOSE_TOO_LARGE = 1009

/** In the query of a GET to an agent's address, asks for a `ProbeResponse`. */
export const PROBE_PARAMETER = 'retrace-probe'

/** A browser does not tell a page why its WebSocket failed, so the page asks over HTTP. */
export interface ProbeResponse {
  name: 'redux-retrace'
  /** Why a WebSocket with the same address and origin is turned away. */
  refusal?: string
}

/** JSON text from `encode`. */
type EncodedText = string

/** Leads from the state after entry `from`, into which the agent has folded, to an earlier one. */
export interface Delta {
  from: number
  /** As in an entry's record, with references into that state. */
  patch: string
}

export type Command =
  /**
   * `null` returns to the latest state. If the agent has folded that entry away it answers with
   * `Folded`; send the jump again with `patch`, the `encode`d patch that sets the state after the
   * entry. A `delta` is shorter and may be tried first; if it is not taken, `Folded` comes again.
   */
  | { type: 'jump'; id: number | null; patch?: EncodedText; delta?: Delta }
  | { type: 'continue' | 'sweep' | 'commit' | 'revert' | 'reset' }
  /** `from` is the text of another run, whose actions take the place of the history. */
  | { type: 'replay'; from?: string | undefined }
  /** Reloads the page, which gives the store today's reducer. */
  | { type: 'reload' }
  | { type: 'dispatch'; action: EncodedText }
  /** Calls one of the header's action creators with a list of arguments, and dispatches the result. */
  | { type: 'create'; name: string; args: EncodedText }
  /** With a `patch`, which leads from the text of the present value to `value`, the app keeps the rest. */
  | { type: 'edit'; path: Path; value: EncodedText; patch?: EncodedText | undefined }
  | { type: 'skip'; ids: number[]; skipped: boolean }
  /** `beforeId: null` moves the entry to the end. */
  | { type: 'reorder'; id: number; beforeId: number | null }
  | { type: 'pause' | 'lock' | 'persist'; on: boolean }
  /** The text of a Retrace recording; convert other formats first. */
  | { type: 'import'; text: string }
  /** Replaces the paths, and the selectors by name, whose change stops the app's debugger. */
  | { type: 'break'; paths: Path[]; selectors?: string[] }
  /** Asks which line of the reducer wrote a value in an entry. The result is a `WriteSite`. */
  | { type: 'written'; id: number; path: Path }
  /** Runs an entry's reducer again under the debugger. The result is a `Stepped`. */
  | { type: 'step'; id: number }
  /** Stops a replay, skip, reorder or import that is under way, and leaves the history as it was. */
  | { type: 'cancel' }
  /** Looks for mutations now. Only the server sends it, before an export. */
  | { type: 'audit' }

export interface Replayed {
  /** The ids whose result differs; 0 is the starting state. */
  changed: number[]
  /** Those of them at which a difference arises. */
  arising: number[]
  /** The entries that could not be run. Each has its recorded result, or else is skipped. */
  notRun: { id: number; type: string; reason: string; skipped: boolean }[]
  /** The ids whose recorded result may lack a mutation that was found late, and so was not compared. */
  uncompared?: number[]
  /** The id of the other run's last gap. It started from the recorded state after that. */
  startsAfter?: number
  /** Types from the other run's start-up that this page's has yet to dispatch. */
  awaited?: string[]
  /** The store is in a page, and has the reducer that it was made with. */
  mayBeStale?: boolean | undefined
}

export interface Jumped {
  rebuilt?: Rebuilt | undefined
}

/** From a store that runs the actions again, and so may come to another state. */
export interface ImportResult {
  notice?: string | undefined
}

export interface Folded {
  foldedInto: number
}

/** The app's answer to the command `written`: which line of its reducer wrote a value. */
export type WriteSite =
  | {
      /**
       * `assigned`: the line set the value. `copied`: it made the object or list that holds the
       * value, as a spread does; a later line may have put the value in.
       */
      how: 'assigned' | 'copied'
      /** In the form of an entry's `stack`. */
      stack: string
      /** The reducer now gives another value than the recorded one. */
      differs: boolean
    }
  /** Why the line cannot be known. */
  | { unknown: string }

/** The app's answer to the command `step`. */
export interface Stepped {
  /** False if no debugger stopped it. */
  paused: boolean
}

/** A command is answered after the records that it caused. */
export interface Reply {
  type: 'reply'
  request: number
  error?: string
  /** `Replayed`, `WriteSite` or `Stepped`; for a jump `Jumped`, or `Folded` if it needs a patch. */
  result?: unknown
}

/** Comes before the reply to a command that takes long. */
export interface Progress {
  type: 'progress'
  request: number
  done: number
  total: number
}

/** One socket carries all the stores of an app. */
export type AgentMessage =
  /**
   * Sent for each store on each connection. `header` is the first line of its recording. A run
   * that was opened with a `key` can be opened again only with that key.
   */
  | {
      type: 'open'
      protocol: number
      session: string
      header: string
      key?: string
      /** The agent understands `refused`. Otherwise a store's fault closes the whole socket. */
      takesRefusal?: boolean
      /** The agent understands `part`. */
      takesParts?: boolean
      /** The agent understands the command `audit`. */
      takesAudit?: boolean
      /** Why the app's connections keep breaking, if they do. */
      trouble?: string
    }
  | { type: 'records'; session: string }
  | { type: 'close'; session: string }
  /** How many listen to the store, up to a few. It tells a store in use from a discarded one. */
  | { type: 'subscribers'; session: string; count: number }
  /** Scripts that the app's page has loaded, which its stacks may come to name. */
  | { type: 'bundles'; urls: string[] }
  | { type: 'ping' }
  | Reply
  | Progress

export type MessageToAgent =
  /** Answers `open`. `sequence` is the last whole record that the server has; 0 if none. */
  | { type: 'resume'; session: string; sequence: number }
  /** The records up to `sequence` are stored, as well as this server can store them. */
  | { type: 'stored'; session: string; sequence: number }
  | { type: 'command'; session: string; request: number; command: Command }
  /** Bytes have arrived that end no record. It tells a slow link from a dead one. */
  | { type: 'receiving' }
  /** A newline and a piece of a long frame follow, so that a slow link is not silent meanwhile. */
  | { type: 'part'; isLast: boolean }
  /** The server has closed this one run. With `mayRetry`, another `open` is likely to work. */
  | { type: 'refused'; session: string; reason: string; mayRetry: boolean }
  | { type: 'pong' }

/** What a window says of an app's connection. */
export interface LinkNotice {
  kind: 'trouble' | 'arriving'
  text: string
}

export interface RunSummary {
  id: string
  app: string
  started: number
  actions: number
  /** It is a page's, and has more than its start-up. */
  used?: boolean
  /** Whether its app is connected. */
  live: boolean
  /** The size of the recording. */
  bytes: number
  /** `off` under `--no-save`; with `failed`, `saveError` says why. */
  saving: 'saved' | 'off' | 'failed'
  saveError?: string
  /** Why the server took no more of it, though its app went on. */
  stopped?: string
  /** The name that someone gave this run, or the file that it was imported from. */
  label?: string
  pinned: boolean
  imported: boolean
  /** From the header. Files, remote clients and recordings of version 1 have neither. */
  place?: RunPlace
  location?: string
  /** How many listened to the store when its app last told. */
  subscribers?: number
  /** When a person last chose this run from a list. */
  chosen?: number
}

export type ViewerMessage =
  /** Streams the whole recording, header first, then `current`, then new records as they come. */
  | { type: 'watch' | 'unwatch'; session: string }
  | { type: 'command'; session: string; request: number; command: Command }
  | { type: 'update'; session: string; request: number; label?: string; pinned?: boolean }
  /** `choose` makes the run's store the default one of its app. */
  | { type: 'delete' | 'choose'; session: string; request: number }

export type MessageToViewer =
  /** Sent first, and again whenever the list changes. Newest first. */
  | {
      type: 'sessions'
      protocol: number
      sessions: RunSummary[]
      notice?: string
      linkNotices?: LinkNotice[]
    }
  /** Answers `watch`: the `records` that follow start at the header. */
  | { type: 'start'; session: string; bytes: number }
  | { type: 'records'; session: string }
  /** All that was recorded when the watch began has been sent. */
  | { type: 'current'; session: string }
  | { type: 'unavailable'; session: string; error: string }
  | Reply
  | Progress

export function toFrame(
  message: AgentMessage | MessageToAgent | ViewerMessage | MessageToViewer,
  records?: string,
): string {
  return JSON.stringify(message) + (records === undefined ? '' : `\n${records}`)
}

/** The message is unchecked: whoever does not trust the sender validates it. */
export function fromFrame(frame: string): { message: unknown; records: string } {
  const end = frame.indexOf('\n')
  return end < 0
    ? { message: JSON.parse(frame), records: '' }
    : { message: JSON.parse(frame.slice(0, end)), records: frame.slice(end + 1) }
}
