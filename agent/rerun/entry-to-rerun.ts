import type { Action } from '../../core/history/entry.ts'
import { type Reducer, runsReducer } from '../../core/history/rerun.ts'
import type { Recorder } from '../recording/recorder.ts'

/** One entry of a history, to be run again. The values are the app's own. */
export interface EntryToRerun {
  reducer: Reducer
  before: unknown
  action: Action
  after: unknown
}

/** Throws the reason if the entry cannot be run as it ran then. */
export function entryToRerun(recorder: Recorder, reducer: Reducer, id: number): EntryToRerun {
  recorder.catchUp()
  const position = recorder.positionOf(id)
  const entry = recorder.history.entries[position - 1]
  if (!entry || entry.role) throw new Error(`No single action of the app made entry ${id}.`)
  if (entry.skipped) throw new Error(`Entry ${id} is skipped.`)
  const obstacle =
    entry.incomplete ?? (runsReducer(entry) ? undefined : 'it is bound to its page load')
  if (obstacle) throw new Error(`Entry ${id} cannot be run again, as ${obstacle}.`)

  const before = recorder.past.stateAt(position - 1)
  const action = recorder.past.restore({ value: entry.action, version: entry.actionVersion })
  if ([before, action].some(({ rebuilt }) => rebuilt === 'incomplete'))
    throw new Error(
      `Entry ${id} cannot be run again, as the app has since mutated an object that cannot be copied.`,
    )
  return {
    reducer,
    before: before.value,
    action: action.value as Action,
    after: recorder.past.stateAt(position).value,
  }
}
