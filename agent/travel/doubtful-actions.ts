import type { Warning } from '../../core/history/entry.ts'
import { MOST_HELD } from '../../core/values/reference.ts'
import type { History } from '../../core/history/history.ts'
import { valueAt } from '../../core/values/path.ts'
import type { AppEntry } from '../history/app-history.ts'

export const MAY_BE_MUTATED =
  'its action holds a part of the state that was mutated, and it is not known whether before or after the dispatch'

/**
 * A recording has a mutation that was found late at the end of its range. So an action within the
 * range that holds the mutated value may lack the change, and is marked as incomplete.
 */
export function markDoubtfulActions(history: History): void {
  for (const [index, { warnings = [] }] of history.entries.entries())
    for (const warning of warnings) markRange(history, warning, index + 1)
}

function markRange(history: History, { path, since }: Warning, end: number): void {
  if (since === undefined) return
  for (let position = Math.max(0, history.positionOf(since)); position < end; position++) {
    const entry = history.entries[position] as AppEntry
    const { held } = entry
    if (!held) continue
    const before = history.stateAt(position)
    const holders = [before, ...path.map((_, at) => valueAt(before, path.slice(0, at + 1)))]
    const mayHoldMore = held.length === MOST_HELD
    if (mayHoldMore || held.some(({ value }) => holders.includes(value)))
      entry.incomplete = MAY_BE_MUTATED
  }
}
