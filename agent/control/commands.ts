import type { Action } from '../../core/history/entry.ts'
import type { Reducer } from '../../core/history/rerun.ts'
import type { Patch } from '../../core/patch/patch.ts'
import type { Command, Jumped, Replayed } from '../../core/protocol.ts'
import type { Operation } from '../../core/recording/records.ts'
import { describePath } from '../../core/text/path.ts'
import { decode } from '../../core/values/decode.ts'
import { findPlaceholder } from '../../core/values/placeholder.ts'
import type { Task } from '../task.ts'
import { creatorsOf } from '../creators.ts'
import type { Dispatches } from './dispatches.ts'
import type { StartUp } from './start-up.ts'
import { isPage, later } from '../host.ts'
import type { RetraceOptions } from '../options.ts'
import type { Recorder } from '../recording/recorder.ts'
import { findWriter } from '../rerun/find-writer.ts'
import { stepInto } from '../rerun/step-into.ts'
import { entryToRerun } from '../rerun/entry-to-rerun.ts'
import { isFolded, jumpToFolded } from '../travel/folded-jump.ts'
import { assertShown, withChanges } from '../travel/edit.ts'
import { readImport } from '../travel/import.ts'
import type { Persistence } from '../travel/persist.ts'
import type { Timeline } from '../travel/timeline.ts'

const RELOAD_MS = 50

/** What a command needs of a store. The enhancer has all of it, and the middleware a part. */
export interface ControlledStore {
  timeline: Timeline
  dispatches: Dispatches
  options: RetraceOptions
  persistence?: Persistence | undefined
  startUp?: StartUp | undefined
  /** The state that the store was made with. */
  preloaded?: unknown
  /** Whether `replaceReducer` has been called. */
  hasNewReducer?: boolean
  dispatch(action: unknown): unknown
  /** Runs the reducer without any effect. Present if the store offers `replay`. */
  rerun?: Reducer
  /** Throws the reason if the store cannot do this truthfully. */
  assertPossible?(operation: Operation): void
}

function operationOf({ type }: Command): Operation {
  // These run the reducer again, or prepare for that, so they are offered only if a replay is.
  if (type === 'written' || type === 'step' || type === 'reload') return 'replay'
  return (type === 'create' ? 'dispatch' : type) as Operation
}

/** Throws unless the run's header offers the command. */
export function assertOffered({ header }: Recorder, command: Command): void {
  const operation = operationOf(command)
  if (!header.can.includes(operation)) throw new Error(`This app does not support ${operation}.`)
}

export function assertUnlocked({ status }: Recorder): void {
  if (status.locked) throw new Error('The store is locked. Unlock it first.')
}

/** The action that a command asks for, or the thunk that one of the app's creators makes. */
export function actionOf(
  command: Command & { type: 'dispatch' | 'create' },
  { actionCreators }: RetraceOptions,
): Action {
  if (command.type === 'dispatch') return decodeReal(command.action, 'action') as Action
  const creator = creatorsOf(actionCreators).find(({ name }) => name === command.name)
  if (!creator) throw new Error(`The app has no action creator ${command.name}.`)
  return creator.func(...(decodeReal(command.args, 'arguments') as unknown[])) as Action
}

/**
 * Refuses a value with a placeholder, such as a redacted field that was copied from a recording.
 */
function decodeReal(text: string, what: string): unknown {
  const value = decode(text)
  const placeholder = findPlaceholder(value)
  if (!placeholder) return value
  const where =
    placeholder.path.length > 0 ? `${describePath(placeholder.path)} of the ${what}` : `the ${what}`
  throw new Error(`The app is given only real values, and ${where} is ${placeholder.what}.`)
}

function edit(timeline: Timeline, { path, value, patch }: Command & { type: 'edit' }): void {
  const { recorder } = timeline
  const edited =
    patch === undefined
      ? { path, value: decodeReal(value, 'value') }
      : withChanges(recorder, path, decodeReal(patch, 'edit') as Patch | undefined)
  assertShown(recorder, edited.path)
  timeline.edit(edited.path, edited.value)
}

/** Does what the inspector, or `store.retrace`, asks for. */
export function* perform(store: ControlledStore, command: Command): Task {
  const { timeline, dispatches } = store
  const { recorder } = timeline
  store.assertPossible?.(operationOf(command))
  switch (command.type) {
    case 'jump':
      if (isFolded(recorder, command.id))
        return jumpToFolded(recorder, command, (past) => timeline.show(past, command.id))
      timeline.jump(command.id)
      return { rebuilt: recorder.status.rebuilt } satisfies Jumped
    case 'dispatch':
    case 'create':
      assertUnlocked(recorder)
      return void dispatches.from('inspector', () =>
        store.dispatch(actionOf(command, store.options)),
      )
    case 'continue':
      return timeline.continueFromHere()
    case 'edit':
      return edit(timeline, command)
    case 'replay': {
      const { from } = command
      const replayed = yield* from === undefined
        ? timeline.replay()
        : (store.startUp ?? timeline).replayFrom(readImport(from))
      const mayBeStale = (isPage() && !store.hasNewReducer) || undefined
      return { ...replayed, mayBeStale } satisfies Replayed
    }
    case 'reload':
      if (!isPage()) throw new Error('Only a page can be reloaded. Start the app again yourself.')
      // The reply has to leave first.
      return void later(() => location.reload(), RELOAD_MS)
    case 'skip':
      return void (yield* timeline.skip(command.ids, command.skipped))
    case 'reorder':
      return void (yield* timeline.reorder(command.id, command.beforeId))
    case 'sweep':
      return timeline.sweep()
    case 'commit':
      return timeline.commit()
    case 'revert':
      return timeline.revert()
    case 'reset':
      return timeline.reset(store.preloaded)
    case 'pause':
      return timeline.pause(command.on)
    case 'lock':
      return recorder.setStatus({ locked: command.on })
    case 'persist':
      return store.persistence?.set(command.on)
    case 'import': {
      const file = readImport(command.text)
      if (file.stateless) store.assertPossible?.('replay')
      return yield* timeline.import(file)
    }
    case 'written':
      return findWriter(entryToRerun(recorder, store.rerun!, command.id), command.path)
    case 'step':
      return stepInto(entryToRerun(recorder, store.rerun!, command.id))
    case 'break':
      dispatches.breaks = command
  }
}
