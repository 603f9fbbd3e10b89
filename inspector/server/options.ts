export interface InspectorOptions {
  /** Default 7387; 0 takes a free port. */
  port?: number
  /** Default `127.0.0.1`. On any address beyond loopback, every client needs the token. */
  host?: string
  /** Where recordings are saved. Default: `retrace` in the user's data directory. */
  dir?: string
  /** `false` keeps recordings in memory, and leaves the disk alone. */
  save?: boolean
  /** Runs that are not pinned are deleted after this many days. Default 14. */
  keepDays?: number
  /** Past this total, the oldest runs that are not pinned are deleted. Default 2048. */
  keepMegabytes?: number
  /** Names for this server beside `localhost` and IP addresses. */
  allowHost?: string[]
  /** Origins whose pages may record, beside those on loopback: `https://shop.test:3000`. */
  allowOrigin?: string[]
  /**
   * Asks every client for this token, or an app for the record token that follows from it. Beyond
   * loopback one is generated if none is given.
   */
  token?: string
  /** The project whose files may be opened in an editor. Default: the working directory. */
  root?: string
  /** Takes each line meant for the terminal, such as a refusal. Default: stderr. */
  log?: (line: string) => void
}

export interface Inspector {
  /** The window's address, with `?token=` if there is one. That token has every right. */
  url: string
  /** The `url` to give to an app. Its token, if there is one, can only record. */
  appUrl: string
  close(): Promise<void>
}
