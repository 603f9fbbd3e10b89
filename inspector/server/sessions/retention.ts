import { type Limits, MEGABYTE } from '../limits.ts'
import type { InspectorOptions } from '../options.ts'
import type { Session } from './session.ts'

const DAY_MS = 24 * 60 * 60 * 1000

export interface Retention {
  ageMs: number
  bytes: number
  runs: number
  /** An open run that was touched this recently belongs to another server. */
  leaseMs: number
}

export function retentionOf(options: InspectorOptions, limits: Limits): Retention {
  const { keepDays = 14, keepMegabytes = 2048 } = options
  if (!(keepDays > 0 && keepMegabytes > 0))
    throw new Error('--keep-days and --keep-megabytes take a number above 0.')
  return {
    ageMs: keepDays * DAY_MS,
    bytes: keepMegabytes * MEGABYTE,
    runs: limits.runs,
    leaseMs: 3 * limits.upkeepMs,
  }
}

/** The runs that may be deleted, the one that was last written longest ago first. */
export function expendable(sessions: Session[], { leaseMs }: Retention): Session[] {
  const isLeased = ({ meta, modified }: Session): boolean =>
    meta.open && Date.now() - modified < leaseMs
  return sessions
    .filter((run) => !run.app && !run.meta.pinned && run.watchers.size === 0 && !isLeased(run))
    .sort((a, b) => a.modified - b.modified)
}

/** Spared runs do not count toward the totals, so pinning one never costs another. */
export function expired(sessions: Session[], retention: Retention): Session[] {
  let bytes = 0
  return expendable(sessions, retention)
    .reverse()
    .filter(({ journal, modified }, newer) => {
      bytes += journal.size
      const isOver = newer >= retention.runs || (newer > 0 && bytes > retention.bytes)
      return isOver || Date.now() - modified > retention.ageMs
    })
}
