import type { RunSummary } from './protocol.ts'
import type { TraceFrame } from './recording/traces.ts'

// The server's HTTP routes. Bodies are JSON unless noted. A request that fails gets a 4xx or 5xx
// status and an `ApiError`. Other machines pass the server's token as `?token=`.

export interface ApiError {
  /** A sentence for the user. */
  error: string
}

/** `GET /api/info`: tells a Retrace server from anything else on the port. */
export interface InfoResponse {
  name: 'redux-retrace'
  protocol: number
  /** Where recordings are saved; null under `--no-save`. */
  dir: string | null
}

/**
 * `GET /api/sessions`, newest first. `GET /api/sessions/ID/recording` answers with the text of one
 * recording.
 */
export type SessionsResponse = RunSummary[]

/** `POST /api/import?name=FILENAME`. The body is the file's bytes, in any supported format. */
export interface ImportResponse {
  /** The id of the new run. Every viewer has been sent the list that holds it. */
  session: string
}

export const JSON_LINES = 'application/x-ndjson'

/**
 * With `Accept: application/x-ndjson`, an import is answered in lines: its progress from 0 to 1,
 * then the outcome. An error that comes after the first line has the status 200.
 */
export type ImportLine = { progress: number } | ImportResponse | ApiError

/** `POST /api/trace` */
export interface TraceRequest {
  session: string
  /** An entry's `stack`. */
  stack: string
  /**
   * When the stack was taken. A stack that the recording has no trace for is mapped now, and with
   * this time only through files that have not changed since its code was loaded.
   */
  time?: number
}

export interface TraceResponse {
  /** The app's own frames, innermost first, then those of libraries. Retrace's are left out. */
  frames: TraceFrame[]
}

/** `POST /api/open`: opens a frame in the user's editor, and answers `{}`. */
export interface OpenRequest {
  path: string
  line: number
  column: number
  /** The run whose trace named the file, which then may lie outside the server's root. */
  session?: string
  /** The line's text, by which it is found if edits have moved it. */
  text?: string
}
