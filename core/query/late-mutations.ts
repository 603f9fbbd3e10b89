// A mutation that was found late is recorded at the end of the range of entries in which it happened.

import { type Entry, MOST_MUTATED_PATHS } from '../history/entry.ts'
import { describePath } from '../text/path.ts'
import type { Path } from '../values/path.ts'

/** The entries whose state may lack such a mutation. */
export function uncertainEntries(entries: Entry[]): Set<Entry> {
  const uncertain = new Set<Entry>()
  const rangeStarts = new Set<number>()
  /** The ranges that end before the entry with their warning: by the end, the starts. */
  const earlierRanges = new Map<number, number[]>()
  for (let at = entries.length - 1; at >= 0; at--) {
    const entry = entries[at]!
    for (const since of earlierRanges.get(entry.id) ?? []) rangeStarts.add(since)
    rangeStarts.delete(entry.id)
    if (rangeStarts.size > 0) uncertain.add(entry)
    for (const { since, past } of entry.warnings ?? []) {
      if (since === undefined || since === entry.id) continue
      if (past === undefined) rangeStarts.add(since)
      else earlierRanges.set(past, [since, ...(earlierRanges.get(past) ?? [])])
    }
  }
  return uncertain
}

/** Completes "The state after this entry …", if it has a change that came only after the action. */
export function describeLaterChange(entry: Entry | undefined): string | undefined {
  const later = entry?.warnings?.find(({ since }) => since === entry.id)
  return (
    later && `includes a change that was made in place afterwards, at ${describePath(later.path)}`
  )
}

/** If an entry's change at a path may be such a mutation: the id after which that happened. */
export function mutatedSince({ warnings = [] }: Entry, path: Path): number | undefined {
  const late = warnings.filter(({ since, past }) => since !== undefined && past === undefined)
  const namesAll = late.length < MOST_MUTATED_PATHS
  return late.find((warning) => !namesAll || isOnOneBranch(warning.path, path))?.since
}

function isOnOneBranch(a: Path, b: Path): boolean {
  return a.every((key, depth) => depth >= b.length || String(key) === String(b[depth]))
}
