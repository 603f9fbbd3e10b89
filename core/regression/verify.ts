import type { Entry } from '../history/entry.ts'
import type { Reducer } from '../history/rerun.ts'
import { Differ, type FlatChange, flatten } from '../query/diff.ts'
import { stepsOf } from '../recording/format.ts'
import type { Recording } from '../recording/recording.ts'
import { lookUp } from '../text/keys.ts'
import { type Comparisons, isAlike } from '../values/equal.ts'
import { isObject } from '../values/fields.ts'
import { isPartlyRedacted, isRedacted } from '../values/opaque.ts'
import type { Path } from '../values/path.ts'
import { hasSecret } from '../values/placeholder.ts'
import { shapeOf } from '../values/shape.ts'
import { isUnder, pathsLeftOut } from './left-out.ts'
import { mask } from './mask.ts'
import { reruns, runnable, withRecordedResult } from './start.ts'

export interface Difference {
  entry: Entry
  /** From the recorded state to today's. Empty if just one of the two threw. */
  changes: FlatChange[]
  /** What today's reducer threw. */
  error?: unknown
}

export interface Check {
  /** The first entry to which the reducer gives another result than the recording has. */
  difference: Difference | undefined
  /** Entries before it that differ too, but whose action was not recorded whole. */
  unchecked: Entry[]
}

export function checkRecording(
  recording: Recording,
  reducer: Reducer,
  ignored: Path[] = [],
): Check {
  const { header, history } = recording
  if (header.stateless)
    throw new Error('This file has actions but no states, so there is nothing to compare with.')
  const rerun = reruns(recording, reducer)()
  const differ = new Differ()
  const known: Comparisons = new WeakMap()
  const leftOut = pathsLeftOut(history.entries, (position) => history.stateAt(position))
  const unchecked: Entry[] = []
  let index = 0
  for (const { entry, state } of stepsOf(history)) {
    const before = rerun.state
    const error = rerun.step(runnable(entry))
    const patterns = ignored.concat(leftOut[index++]!)
    const [recorded, result] = [mask(state, ignored), mask(rerun.state, ignored)]
    // The two share no object, so a diff would match the rows of each changed list by their content.
    const diff = isAlike(result, recorded, known) ? undefined : differ.diff(recorded, result)
    const changes = [...flatten(diff)].filter(
      (it) => counts(it, recorded) && !isUnder(it.path, patterns),
    )
    const agrees =
      entry.skipped || entry.untraced || (error === undefined) === (entry.error === undefined)
    if (changes.length === 0 && agrees) continue
    if (!hasPartialAction(entry)) return { difference: { entry, changes, error }, unchecked }
    unchecked.push(entry)
    rerun.state = before
    rerun.step(withRecordedResult(entry))
  }
  return { difference: undefined, unchecked }
}

export function hasPartialAction({ sanitized, action }: Entry): boolean {
  return !!sanitized || hasSecret(action)
}

function counts({ op, path, from, before, after }: FlatChange, recorded: unknown): boolean {
  return (
    !isRedacted(before) &&
    !isPartlyRedacted(before) &&
    (op !== 'replace' || !isAlike(before, after)) &&
    (op !== 'move' || !!from || isOrderedMap(lookUp(recorded, path)))
  )
}

/** A new order of an object's keys, or of an Immutable.js Map's, is no other result. */
function isOrderedMap(value: unknown): boolean {
  const shape = isObject(value) ? shapeOf(value) : undefined
  return shape?.kind === 'map' && shape.name !== 'Immutable.Map'
}

export interface Verdict {
  ok: boolean
  /** The first entry whose result differs, and where. */
  id?: number
  path?: Path
  /** The entries that kept their recorded result, as their action was redacted or sanitized. */
  unchecked?: number[]
}

export function verdictOf({ difference, unchecked }: Check): Verdict {
  const rest = unchecked.length > 0 && { unchecked: unchecked.map(({ id }) => id) }
  if (!difference) return { ok: true, ...rest }
  return { ok: false, id: difference.entry.id, path: difference.changes[0]?.path ?? [], ...rest }
}
