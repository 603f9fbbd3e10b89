import type { Fields } from '../../core/values/fields.ts'
import type { Recorder } from '../recording/recorder.ts'
import {
  cannotImport,
  examplesOf,
  type Imported,
  lastOf,
  SANITIZED,
  withOwnAction,
} from '../travel/import.ts'
import { ClassReviver } from '../travel/class-reviver.ts'

/**
 * A file as the lifted state that NgRx imports, with the app's own kinds of value. It has no
 * states: NgRx runs the actions again. `init` is the wrapper of the action that starts it.
 */
export function liftedImport(recorder: Recorder, file: Imported, init: Fields): Fields {
  if (file.isSanitized) throw cannotImport(SANITIZED)
  const reviver = new ClassReviver(examplesOf(recorder))
  const { entries } = file

  const actionsById: Fields = { 0: init }
  for (const [index, entry] of entries.entries()) {
    if (entry.role) throw cannotImport(`the store runs each action again, and ${entry.id} has none`)
    const { action, incomplete } = withOwnAction(entry, reviver, recorder)
    if (incomplete) throw cannotImport(`entry ${entry.id} cannot be run, as ${incomplete}`)
    actionsById[index + 1] = { type: 'PERFORM_ACTION', action, timestamp: entry.time }
  }
  const base = reviver.reviveWherePossible(recorder.transcript.privacy.revive(file.base))
  if (base.placeholder) throw cannotImport(`in the starting state, ${base.placeholder}`)
  const ids = entries.map((_, index) => index + 1)
  const shown = file.cursor === 0 ? 0 : ids.find((id) => entries[id - 1]!.id === file.cursor)
  return {
    monitorState: null,
    committedState: base.value,
    actionsById,
    nextActionId: entries.length + 1,
    stagedActionIds: [0, ...ids],
    // The store would stop at an action that throws.
    skippedActionIds: ids.filter((id) => entries[id - 1]!.skipped || entries[id - 1]!.error),
    currentStateIndex: shown ?? entries.length,
    computedStates: [],
    isLocked: false,
    isPaused: false,
  }
}

export function lastStateOf(file: Imported): unknown {
  const last = lastOf(file.steps())
  return last ? last.state : file.base
}
