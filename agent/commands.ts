import type { Action } from '../core/history/entry.ts'
import type { Patch } from '../core/patch/patch.ts'
import type { Command, Folded } from '../core/protocol.ts'
import type { Operation } from '../core/recording/records.ts'
import { decode } from '../core/values/decode.ts'
import type { Task } from './connection/channel.ts'
import { creatorsOf } from './creators.ts'
import type { Dispatches } from './dispatches.ts'
import type { RetraceOptions } from './options.ts'
import type { Recorder } from './recording/recorder.ts'
import { readImport } from './travel/import.ts'
import type { Persistence } from './travel/persist.ts'
import type { Timeline } from './travel/timeline.ts'

export interface Steerable {
  timeline: Timeline
  dispatches: Dispatches
  options: RetraceOptions
  persistence?: Persistence
  dispatch(action: unknown): unknown
  /** The state that a new store would start with. */
  initialState(): unknown
}

/** Throws unless the session's header offers the command. */
export function assertOffered({ header }: Recorder, { type }: Command): void {
  const operation = (type === 'create' ? 'dispatch' : type) as Operation
  if (!header.can.includes(operation)) throw new Error(`This app does not support ${operation}.`)
}

/** The action that a command asks for, or the thunk that one of the app's creators makes. */
export function actionOf(
  command: Command & { type: 'dispatch' | 'create' },
  { actionCreators }: RetraceOptions,
): Action {
  if (command.type === 'dispatch') return decode(command.action) as Action
  const creator = creatorsOf(actionCreators).find(({ name }) => name === command.name)
  if (!creator) throw new Error(`The app has no action creator ${command.name}.`)
  return creator.func(...(decode(command.args) as unknown[])) as Action
}

/** Does what the inspector, or `store.retrace`, asks for. */
export function* perform(store: Steerable, command: Command): Task {
  const { timeline, dispatches } = store
  const { recorder } = timeline
  switch (command.type) {
    case 'jump': {
      const { id, patch } = command
      const { history } = recorder
      if (id === null || id >= history.baseId || history.positionOf(id) >= 0)
        return timeline.jump(id)
      if (patch === undefined) return { foldedInto: history.baseId } satisfies Folded
      return timeline.jumpBeforeBase(id, decode(patch) as Patch | undefined)
    }
    case 'dispatch':
    case 'create':
      if (recorder.status.locked) throw new Error('The store is locked. Unlock it first.')
      return void dispatches.from('inspector', () =>
        store.dispatch(actionOf(command, store.options)),
      )
    case 'continue':
      return timeline.continueFromHere()
    case 'edit':
      return timeline.edit(command.path, decode(command.value))
    case 'replay':
      return { changed: yield* timeline.replay() }
    case 'skip':
      return void (yield* timeline.skip(command.ids, command.skipped))
    case 'reorder':
      return void (yield* timeline.reorder(command.id, command.beforeId))
    case 'sweep':
      return void (yield* timeline.sweep())
    case 'commit':
      return timeline.restart(timeline.shown)
    case 'revert':
      return timeline.restart(recorder.committed)
    case 'reset':
      return timeline.restart(store.initialState())
    case 'pause':
      return timeline.pause(command.on)
    case 'lock':
      return recorder.setStatus({ locked: command.on })
    case 'persist':
      return store.persistence?.set(command.on)
    case 'import':
      return yield* timeline.import(readImport(command.text))
    case 'break':
      dispatches.breaks = command
  }
}
