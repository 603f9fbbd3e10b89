export const MEGABYTE = 1024 * 1024

/** Of the name that someone gives a run. */
export const MAX_LABEL_LENGTH = 200

/** docs/security.md states these. */
export const limits = {
  /** One WebSocket message, or one line of a recording. */
  messageBytes: 256 * MEGABYTE,
  /** An imported file, also after gunzip. A string cannot be much longer. */
  fileBytes: 500 * MEGABYTE,
  recordingBytes: 4096 * MEGABYTE,
  /** All recordings that are held in memory because they are not saved. */
  unsavedBytes: 1024 * MEGABYTE,
  nesting: 1_000_000,
  sockets: 512,
  storesPerSocket: 10_000,
  /** Runs that are neither pinned nor live. */
  runs: 5000,
  /** An app that is silent for two of these intervals counts as gone. */
  heartbeatMs: 15_000,
  /** An app in trouble tries again every few seconds, so after this long its notice is out of date. */
  noticeMs: 20_000,
  /** How often the server looks after its directory. */
  upkeepMs: 60_000,
}

export type Limits = typeof limits

export function megabytes(bytes: number): string {
  return `${Number((bytes / MEGABYTE).toFixed(2))} MB`
}
