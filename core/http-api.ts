import type { SessionSummary } from './protocol.ts'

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
export type SessionsResponse = SessionSummary[]

/** `POST /api/import?name=FILENAME`. The body is the file's bytes, in any supported format. */
export interface ImportResponse {
  /** The id of the new session. Every viewer has been sent the list that holds it. */
  session: string
}

/** `POST /api/trace` */
export interface TraceRequest {
  session: string
  /** An entry's `stack`. */
  stack: string
}

export interface TraceResponse {
  /** The app's own frames, innermost first, then those of libraries. Retrace's are left out. */
  frames: TraceFrame[]
}

export interface TraceFrame {
  /** The function's name; empty if it has none. */
  name: string
  /** For display: `src/cart/CouponForm.tsx`. */
  file: string
  /** Counted from 1, like `column`. */
  line: number
  column: number
  library: boolean
  /** The lines around `line`, if the source could be read. */
  source?: { firstLine: number; lines: string[] }
  /** The file on this machine, if it belongs to the project; `POST /api/open` takes it. */
  path?: string
}

/** `POST /api/open`: opens a frame in the user's editor, and answers `{}`. */
export interface OpenRequest {
  path: string
  line: number
  column: number
}
