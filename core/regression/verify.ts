import type { Entry } from '../history/entry.ts'
import type { Reducer } from '../history/rerun.ts'
import { Differ, type FlatChange, flatten } from '../query/diff.ts'
import { stepsOf } from '../recording/format.ts'
import type { Recording } from '../recording/recording.ts'
import { isAlike } from '../values/equal.ts'
import { isPartlyRedacted, isRedacted } from '../values/opaque.ts'
import type { Path } from '../values/path.ts'
import { mask } from './mask.ts'
import { reruns, runnable } from './start.ts'

export interface Difference {
  entry: Entry
  /** From the recorded state to today's. Empty if just one of the two threw. */
  changes: FlatChange[]
  /** What today's reducer threw. */
  error?: unknown
}

/** Whether a path lies at or under a pattern, in which `*` stands for any key. */
function isUnder(path: Path, pattern: Path): boolean {
  return (
    pattern.length <= path.length &&
    pattern.every((key, depth) => key === '*' || String(key) === String(path[depth]))
  )
}

/** The first entry to which a reducer gives another result than the recording has. */
export function firstDifference(
  recording: Recording,
  reducer: Reducer,
  ignored: Path[] = [],
): Difference | undefined {
  if (recording.header.stateless)
    throw new Error('This file has actions but no states, so there is nothing to compare with.')
  const rerun = reruns(recording, reducer)()
  const differ = new Differ()
  const counts = ({ op, path, from, before, after }: FlatChange): boolean =>
    !isRedacted(before) &&
    !isPartlyRedacted(before) &&
    (op !== 'replace' || !isAlike(before, after)) &&
    (op !== 'move' || !!from) &&
    !ignored.some((it) => isUnder(path, it))

  for (const { entry, state } of stepsOf(recording.history)) {
    const error = rerun.step(runnable(entry))
    const changes = [
      ...flatten(differ.diff(mask(state, ignored), mask(rerun.state, ignored))),
    ].filter(counts)
    const agrees = entry.skipped || (error === undefined) === (entry.error === undefined)
    if (changes.length > 0 || !agrees) return { entry, changes, error }
  }
  return undefined
}

export interface Verdict {
  ok: boolean
  /** The first entry whose result differs, and where. */
  id?: number
  path?: Path
}

export function verdictOf(difference: Difference | undefined): Verdict {
  if (!difference) return { ok: true }
  return { ok: false, id: difference.entry.id, path: difference.changes[0]?.path ?? [] }
}
