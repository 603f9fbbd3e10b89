import type { Entry } from '../../core/history/entry.ts'
import { type Reducer, Rerun, runsReducer } from '../../core/history/rerun.ts'
import { applyPatch } from '../../core/patch/draft.ts'
import { isAlike } from '../../core/values/equal.ts'
import type { Task } from '../connection/channel.ts'
import type { Recorder } from '../recording/recorder.ts'
import type { KeptEntry } from '../recording/scribe.ts'

interface Plan {
  /** The position up to which the history stays. */
  position: number
  /** What is to follow it. */
  entries: Entry[]
  /** A replay: the order is the same, and each result is compared with the old one. */
  compare?: boolean
}

/**
 * Runs entries through the reducer and makes them the history, along with any that the app adds
 * meanwhile. Nothing changes before the last step, so a task that is dropped leaves no trace.
 * Returns the ids whose result differs.
 */
export function* recompute(recorder: Recorder, reducer: Reducer, plan: Plan): Task<number[]> {
  const { history, scribe } = recorder
  const { revision } = history
  const { position, entries } = plan
  let known = history.entries.length
  let recorded = recorder.stateAt(position)
  const tip = scribe.tipAt(recorded, history.idAt(position))
  const rerun = new Rerun(history, position, reducer, recorded)
  const rewritten: KeptEntry[] = []
  const changed: number[] = []

  for (const old of entries) {
    const entry: Entry = { ...old, error: rerun.step(old), differs: false }
    delete (entry as KeptEntry).corrections
    if (!runsReducer(old)) entry.standing ??= old.patch
    if (plan.compare) {
      recorded =
        recorder.ownState(position + rewritten.length + 1) ?? applyPatch(recorded, old.patch)
      entry.differs = !isAlike(recorded, rerun.state) || !old.error !== !entry.error
      if (entry.differs) changed.push(entry.id)
      // Going on from the recorded state keeps each comparison as small as the change.
      else rerun.state = recorded
    }
    scribe.write(entry, tip, rerun.state)
    yield [rewritten.push(entry as KeptEntry), entries.length]
    if (history.revision !== revision) throw new Error('The history changed meanwhile. Try again.')
    while (known < history.entries.length) entries.push(history.entries[known++]!)
  }
  recorder.rewrite(position, rewritten, tip)
  return changed
}

/** Does all of a task at once. */
export function complete<Result>(task: Task<Result>): Result {
  for (;;) {
    const step = task.next()
    if (step.done) return step.value
  }
}
