import type { RunSummary } from '../../../core/protocol.ts'
import { choicesIn } from '../../../core/runs/default-run.ts'
import { rankBy } from '../../../core/runs/lists.ts'
import { type ListedRun, type Load, loadsOf } from '../../../core/runs/loads.ts'
import { type Limits, MEGABYTE } from '../limits.ts'
import type { InspectorOptions } from '../options.ts'
import { listOf, type Run } from './run.ts'

const DAY_MS = 24 * 60 * 60 * 1000

export interface RetentionPolicy {
  ageMs: number
  bytes: number
  runs: number
  /** An open run that was touched this recently belongs to another server. */
  leaseMs: number
}

export function retentionOf(options: InspectorOptions, limits: Limits): RetentionPolicy {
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

/**
 * The runs that may be deleted, in that order: twins, server renders and libraries' stores before
 * any of an app's own, and within each the one that was last written longest ago first.
 */
export function inDeletionOrder(runs: Run[], { leaseMs }: RetentionPolicy): Run[] {
  const isLeased = ({ meta, modified }: Run): boolean =>
    meta.open && Date.now() - modified < leaseMs
  const ended = runs.filter(
    (run) => !run.app && !run.meta.pinned && run.watchers.size === 0 && !isLeased(run),
  )
  const worth = worthById(listOf(runs))
  return rankBy(ended, ({ id, modified }) => [-worth.get(id)!, -modified])
}

/** 0 for the runs that go first, up to 2 for those that go last. */
function worthById(list: RunSummary[]): Map<string, number> {
  const choices = new Set(choicesIn(list).map(({ id }) => id))
  const worthOf = ({ id, label, role }: ListedRun, { runtime, rendersPages }: Load): number => {
    if (choices.has(id) || label !== undefined) return 2
    if (role !== 'own' || rendersPages) return 0
    // It may be the server's own store, or a render that no page followed.
    return runtime === 'server' ? 1 : 2
  }
  return new Map(
    loadsOf(list).flatMap((load) => load.runs.map((run) => [run.id, worthOf(run, load)] as const)),
  )
}

/**
 * The runs to delete now. Live and pinned ones do not count toward the totals, so pinning one never
 * costs another.
 */
export function expired(runs: Run[], retention: RetentionPolicy): Run[] {
  let bytes = 0
  return inDeletionOrder(runs, retention)
    .reverse()
    .filter(({ journal, modified }, newer) => {
      bytes += journal.size
      const isOver = newer >= retention.runs || (newer > 0 && bytes > retention.bytes)
      return isOver || Date.now() - modified > retention.ageMs
    })
}
