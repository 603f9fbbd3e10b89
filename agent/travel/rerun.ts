import type { Replayed } from '../../core/protocol.ts'
import type { Task } from '../task.ts'
import type { Recorder } from '../recording/recorder.ts'
import { Attempt } from './attempt.ts'
import type { Plan, RerunReducer } from './plan.ts'

/**
 * Runs entries through the reducer and makes them the history, along with any that the app adds
 * meanwhile. Nothing changes before the last step, so a task that is dropped leaves no trace.
 * `makePlan` is called again if the reducer turns out to mutate what it was given. The entries from
 * the id `keptFrom` on count as added meanwhile.
 */
export function* rerun(
  recorder: Recorder,
  reducer: RerunReducer,
  makePlan: () => Plan,
  keptFrom = Infinity,
): Task<Replayed> {
  const { history } = recorder
  const { revision } = history
  const known = history.entries.findLastIndex(({ id }) => id < keptFrom) + 1
  history.pin(recorder.newest)
  function* pause(done: number, total: number): Task<void> {
    yield [done, total]
    recorder.settlePause()
    if (history.revision !== revision) throw new Error('The history changed meanwhile. Try again.')
  }

  for (;;) {
    const plan = makePlan()
    const attempt = new Attempt(recorder, reducer, plan)
    const count = plan.entries.length
    for (let at = 0; at < count && attempt.isValid(); at++) {
      attempt.run(plan.entries[at]!)
      yield* pause(at + 1, count)
    }
    for (let at = known; at < history.entries.length && attempt.isValid(); at++) {
      attempt.runAddedEntry(history.entries[at]!)
      yield* pause(count, count)
    }
    const replayed = attempt.finish()
    if (replayed) return replayed
  }
}
