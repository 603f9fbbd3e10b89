// An entry of "continue from here" has the state of its target, the entry that it went back to.

import type { AppEntry, AppHistory } from '../history/app-history.ts'

/** Throws if these entries, in place of the history's, would leave one without its target's state. */
export function assertTargetsKnown(entries: AppEntry[], history: AppHistory): void {
  const passed = new Set([history.baseId])
  for (const { id, role, action, skipped } of entries) {
    const from = role === 'continue' && !skipped ? (action.from as number) : undefined
    if (from !== undefined && !passed.has(from)) {
      const refusal = (reason: string): Error =>
        new Error(`Entry ${id} continues from entry ${from}, which ${reason}. Nothing was changed.`)
      if (history.positionOf(from) >= 0) throw refusal('would then come after it')
      // Only the entry itself had that state, until it was skipped.
      if (history.entries[history.positionOf(id) - 1]!.skipped)
        throw refusal('the app no longer has')
    }
    passed.add(id)
  }
}
