import { exportDevTools, liftedState } from '../../core/files/redux-devtools/export.ts'
import { liftedActions } from '../../core/files/redux-devtools/lifted-actions.ts'
import { readLifted } from '../../core/files/redux-devtools/parse.ts'
import type { Action } from '../../core/history/entry.ts'
import type { Command, Folded } from '../../core/protocol.ts'
import { parseRecording } from '../../core/recording/recording.ts'
import type { Operation } from '../../core/recording/records.ts'
import { isFields } from '../../core/values/expect.ts'
import type { Fields } from '../../core/values/fields.ts'
import { actionOf, assertOffered } from '../commands.ts'
import type { Task } from '../connection/channel.ts'
import { Dispatches } from '../dispatches.ts'
import type { Past } from '../history/app-history.ts'
import { now } from '../host.ts'
import type { RetraceOptions } from '../options.ts'
import { Recorder } from '../recording/recorder.ts'
import { isFolded, jumpToFolded } from '../travel/folded-jump.ts'
import { adoptHistory } from '../travel/import.ts'
import { stateText } from './state-text.ts'

export interface MonitorMessage {
  type: string
  payload?: unknown
  state?: string
  id?: string
  source?: string
}

export type Listener = (message: MonitorMessage) => void

/** What Zustand, Jotai and Valtio do. A library that does more lists it in `features`. */
const USUAL: Operation[] = ['jump', 'dispatch', 'commit', 'revert', 'reset', 'pause', 'import']
const ON_REQUEST: Operation[] = ['skip', 'reorder', 'lock']

/** Plays Redux DevTools' monitor for a store that reports its states and moves itself. */
export class Monitor {
  readonly listeners = new Set<Listener>()
  readonly recorder: Recorder
  private readonly id: string
  private readonly options: RetraceOptions
  private readonly dispatches: Dispatches
  /** The store counts its actions from 1 after each `init`, while our ids go on. */
  private idOffset = 0
  private hasBase = false

  constructor(id: string, options: RetraceOptions) {
    this.id = id
    this.options = options
    this.dispatches = new Dispatches(options)
    const can = [...USUAL, ...(options.features ? ON_REQUEST : [])]
    if (options.features?.skip) can.push('sweep')
    this.recorder = new Recorder(options, can, (command) => this.runCommand(command))
  }

  init(state: unknown): void {
    const { recorder } = this
    recorder.restart(state)
    this.idOffset = recorder.nextId - 1
    if (!this.hasBase) recorder.channel?.open()
    this.hasBase = true
  }

  send(action: unknown, state: unknown): void {
    const { recorder } = this
    if (!this.hasBase) this.init(undefined)
    if (!action) return this.mirror(state as Fields)
    if (recorder.status.paused) return
    recorder.record(this.dispatches.entry(recorder.nextId, actionFrom(action), now()), state)
    recorder.show({ value: state }, null)
  }

  error(text: unknown): void {
    const { recorder } = this
    if (!this.hasBase) this.init(undefined)
    const entry = this.dispatches.entry(recorder.nextId, { type: '@@error' }, now())
    recorder.record({ ...entry, error: text }, recorder.newest)
    this.idOffset++
  }

  tell(type: string, payload?: unknown, state?: string): void {
    const message = { type, payload, state, id: this.id, source: '@devtools-extension' }
    for (const listener of [...this.listeners]) listener(message)
  }

  /** Takes a whole history, as NgRx sends after every operation. */
  private mirror(lifted: Fields): void {
    const { recorder } = this
    const file = readLifted(lifted)
    const { entries, base } = recorder.history
    const isKnown =
      base === file.base &&
      entries.length === file.steps.length &&
      file.steps.every(({ entry, state }, index) => {
        const known = entries[index]!
        const isSameEntry = known.id === entry.id && !known.skipped === !entry.skipped
        return isSameEntry && recorder.history.stateAt(index + 1) === state
      })
    if (!isKnown) {
      recorder.nextId = Number(lifted.nextActionId) || 1
      adoptHistory(recorder, file)
    }
    this.idOffset = 0
    recorder.setStatus({ cursor: file.cursor })
  }

  // eslint-disable-next-line require-yield
  private *runCommand(command: Command): Task {
    const { recorder, options } = this
    assertOffered(recorder, command)
    if (this.listeners.size === 0) throw new Error('This store takes no commands.')
    switch (command.type) {
      case 'jump':
        return this.dispatches.from('jump', () => this.jump(command))
      case 'dispatch':
      case 'create': {
        const text = JSON.stringify(actionOf(command, options))
        return this.dispatches.from('inspector', () => this.tell('ACTION', text))
      }
      case 'import': {
        const recording = parseRecording(command.text)
        if (recording.header.stateless) throw new Error('This store cannot run bare actions.')
        const nextLiftedState = liftedState(recording)
        return this.tell('DISPATCH', { type: 'IMPORT_STATE', nextLiftedState })
      }
      case 'pause':
        // Zustand and others flip a flag at each message, whatever it says.
        if (command.on === recorder.status.paused) return
        recorder.setStatus({ paused: command.on })
        break
      case 'lock':
        recorder.setStatus({ locked: command.on })
    }
    const { header, history, status } = recorder
    for (const payload of liftedActions(command, history)) {
      let state: string | undefined
      if (command.type === 'revert')
        state = stateText(recorder.restore(recorder.committed).value, options)
      if (command.type === 'skip')
        state = exportDevTools({ header, history, status, baseTime: Date.now() })
      this.tell('DISPATCH', payload, state)
    }
  }

  private jump(command: Command & { type: 'jump' }): Folded | undefined {
    const { recorder } = this
    const { history } = recorder
    const lastId = history.idAt(history.entries.length)
    const target = command.id ?? lastId
    const show = (past: Partial<Past>): void => {
      const actionId = Math.max(0, target - this.idOffset)
      this.tell(
        'DISPATCH',
        { type: 'JUMP_TO_ACTION', actionId },
        stateText(past.value, this.options),
      )
      recorder.show(past, target === lastId ? null : target)
    }
    if (isFolded(recorder, target)) return jumpToFolded(recorder, command, show)
    show(recorder.stateAt(recorder.positionOf(target)))
    return undefined
  }
}

function actionFrom(action: unknown): Action {
  if (!isFields(action)) return { type: String(action) }
  if (!action.type) return { ...action, type: 'update' }
  // NgRx sends the wrapper that Redux DevTools keeps around each action.
  return action.type === 'PERFORM_ACTION' && action.action
    ? actionFrom(action.action)
    : (action as Action)
}
