import { exportDevTools, liftedState } from '../../core/files/redux-devtools/export.ts'
import { liftedActions } from '../../core/files/redux-devtools/lifted-actions.ts'
import { readLifted } from '../../core/files/redux-devtools/parse.ts'
import type { Entry } from '../../core/history/entry.ts'
import type { Command, Folded, Jumped } from '../../core/protocol.ts'
import type { Rebuilt } from '../../core/recording/records.ts'
import { isFields } from '../../core/values/expect.ts'
import { type Fields, hasOwn, isObject } from '../../core/values/fields.ts'
import { isPlainObject } from '../../core/values/shape.ts'
import type { Task } from '../task.ts'
import type { Past } from '../history/app-history.ts'
import { hint } from '../host.ts'
import type { RetraceOptions } from '../options.ts'
import type { Recorder } from '../recording/recorder.ts'
import { isFolded, jumpToFolded } from '../travel/folded-jump.ts'
import { replaceHistory, importHistory, readImport } from '../travel/import.ts'
import { fitImport } from './fit-import.ts'
import { handOver } from './hand-over.ts'
import type { Listeners } from './listeners.ts'
import { StateCopier } from './state-copier.ts'
import { StateGiver } from './state-giver.ts'

/** A store that reports each state and keeps no history, as Zustand, Valtio and Jotai do. */
export class PlainClient {
  private readonly recorder: Recorder
  private readonly listeners: Listeners
  private readonly options: RetraceOptions
  private readonly copier = new StateCopier()
  private readonly giver: StateGiver
  /** The store counts its actions from 1 after each `init`, while our ids go on. */
  private idOffset = 0
  /** What a reset goes back to. */
  private first!: Past
  private inits = 0
  private isRunningCommand = false
  /**
   * Which of jotai-devtools' two hooks this is, if any. `atoms` travels by snapshots of its own.
   */
  private jotaiHook: 'atom' | 'atoms' | undefined

  constructor(recorder: Recorder, listeners: Listeners, options: RetraceOptions) {
    this.recorder = recorder
    this.listeners = listeners
    this.options = options
    this.giver = new StateGiver({ recorder, listeners, options, copier: this.copier })
  }

  init(state: unknown): void {
    this.giver.sent = state
    this.restart({ value: this.copier.copy(state) })
    if (!this.isRunningCommand) this.first = this.recorder.committed
    this.inits++
  }

  send(entry: Entry, state: unknown): void {
    const { recorder, copier } = this
    const type = String(entry.action.type)
    const isFromValtio = /^(set|delete):/.test(type) && 'updatedAt' in entry.action
    if (isFromValtio) copier.mode = 'collections'
    else if (this.isMutatedNewest(state)) copier.mode = 'all'
    const value = copier.copy(state)
    this.giver.sent = state
    this.giver.setPresent({ value })
    if (!recorder.status.paused) recorder.record(entry, value)
    recorder.shown.set({ value }, null)

    if (type.startsWith(`${this.options.name} - `)) this.jotaiHook = 'atom'
    if (/^\d+$/.test(type) && isFields(state) && 'dependents' in state) this.jotaiHook = 'atoms'
  }

  /** Call for an entry that the store does not count. */
  skipId(): void {
    this.idOffset++
  }

  /** Takes a whole history in place of ours. */
  sendHistory(lifted: Fields): void {
    const { recorder } = this
    const file = readLifted(lifted)
    recorder.nextId = Number(lifted.nextActionId) || 1
    replaceHistory(recorder, file)
    this.idOffset = 0
    this.giver.setPresent({ value: recorder.newest })
    recorder.shown.set({ value: recorder.newest }, file.cursor)
  }

  dispatch(action: Fields): void {
    const text = JSON.stringify(action)
    for (const call of this.listeners.calls('ACTION', text)) handOver({ value: action, text }, call)
  }

  *run(command: Command): Task {
    this.assertPossible(command)
    const { recorder, giver } = this
    if (recorder.status.cursor === null) {
      if (!this.copier.isLive) recorder.catchUp()
      giver.present.version = recorder.history.versions.version
    }
    if (command.type === 'import') return yield* this.import(command.text)
    this.isRunningCommand = true
    try {
      if (command.type === 'jump') return this.jump(command)
      if (command.type === 'revert' || command.type === 'reset') return this.goBack(command.type)
      return this.passOn(command)
    } finally {
      this.isRunningCommand = false
    }
  }

  private assertPossible(command: Command): void {
    if (this.jotaiHook !== 'atoms') return
    const { type } = command
    if (type === 'commit' && this.recorder.status.cursor !== null)
      throw new Error("Jotai's useAtomsDevtools commits only its latest state. Return to it first.")
    if (type === 'jump' && this.recorder.status.paused)
      throw new Error("Jotai's useAtomsDevtools could not return from a jump during a pause.")
    if (['revert', 'reset', 'import'].includes(type) || (type === 'jump' && command.id === 0))
      throw new Error("Jotai's useAtomsDevtools can only go to a state that follows an entry.")
  }

  /** Whether the store has sent the same object again, changed in place. */
  private isMutatedNewest(state: unknown): boolean {
    const { recorder } = this
    if (state !== recorder.newest || !isObject(state)) return false
    const { version } = recorder.history.pastAt(recorder.history.entries.length)
    return recorder.past.viewAt(version, { purpose: 'record' }).of(state) !== state
  }

  private restart({ value, rebuilt }: Partial<Past>): void {
    this.recorder.restart(value, { rebuilt })
    this.idOffset = this.recorder.nextId - 1
    this.giver.setPresent({ value, rebuilt })
  }

  private jump(command: Command & { type: 'jump' }): Folded | Jumped {
    const { recorder, giver } = this
    const { lastId } = recorder.history
    const id = command.id ?? lastId
    // After a pause the present may lie beyond the last entry.
    const isReturn =
      command.id === null || (id === lastId && Object.is(giver.present.value, recorder.newest))
    const show = (past: Partial<Past>): void => {
      const rebuilt = this.moveTo(id, past)
      recorder.shown.set({ ...past, rebuilt }, isReturn ? null : id)
    }
    if (isFolded(recorder, id)) {
      const folded = jumpToFolded(recorder, command, show)
      if (folded) return folded
    } else show(isReturn ? giver.present : recorder.past.stateAt(recorder.positionOf(id)))
    return { rebuilt: recorder.status.rebuilt }
  }

  /** Gives the store the state of an entry, and tells if what it got is rebuilt. */
  private moveTo(id: number, past: Partial<Past>): Rebuilt | undefined {
    // Jotai does not report the first change after a jump. After a jump that changes nothing, that
    // would be an action of the app; so such a jump is not sent.
    if (this.jotaiHook && Object.is(past.value, this.recorder.shown.value)) return past.rebuilt
    const { leftOut, rebuilt } = this.giver.give(this.jumpAction(id), past)
    if (leftOut.length === 0 || this.jotaiHook === 'atoms') return rebuilt
    if (!isPlainObject(past.value))
      throw new Error('This store takes its state back as JSON, which cannot hold this one.')
    hint(`a jump leaves out ${leftOut.join(', ')}, as this store takes its state back as JSON.`)
    return rebuilt ?? 'json'
  }

  private jumpAction(id: number): Fields {
    return { type: 'JUMP_TO_ACTION', actionId: Math.max(0, id - this.idOffset) }
  }

  private goBack(type: 'revert' | 'reset'): void {
    const { recorder, giver, inits } = this
    const past = recorder.past.restore(type === 'revert' ? recorder.committed : this.first)
    const [payload] = liftedActions({ type }, recorder.history)
    // Valtio ignores these commands, but would leave the message in its state.
    if (this.copier.mode !== 'collections') giver.give(payload!, past)
    const hasRestartedItself = this.inits > inits
    if (hasRestartedItself) return
    // Valtio and Jotai know neither command, but a jump does the same.
    this.restart({ ...past, rebuilt: this.moveTo(0, past) })
  }

  private *import(text: string): Task<void> {
    const { recorder, giver } = this
    const { value: present } = giver.present
    const read = readImport(text)
    if (read.stateless) throw new Error('This store cannot run bare actions.')
    const stores = this.listeners.size > 1 && isFields(present) ? Object.keys(present) : []
    const missing = stores.find((key) => !isFields(read.base) || !hasOwn(read.base, key))
    if (missing !== undefined)
      throw new Error(`The recording has no state for the store "${missing}". Nothing was changed.`)

    yield* importHistory(recorder, fitImport(read, present), (state) => state)
    this.idOffset = 0
    const { header, history, status } = recorder
    const latest: Partial<Past> = { value: recorder.newest, rebuilt: 'recording' }
    const { isTaken } = giver.give(this.jumpAction(history.lastId), latest)
    giver.setPresent(latest)
    recorder.shown.set(latest, null)
    if (isTaken) return
    const nextLiftedState = liftedState({ header, history, status, baseTime: Date.now() })
    this.listeners.tell('DISPATCH', { type: 'IMPORT_STATE', nextLiftedState })
  }

  private passOn(command: Command): void {
    const { recorder } = this
    const { header, history, status } = recorder
    if (command.type === 'pause') recorder.setStatus({ paused: command.on })
    if (command.type === 'lock') recorder.setStatus({ locked: command.on })
    for (const payload of liftedActions(command, history)) {
      const lifted =
        command.type === 'skip'
          ? exportDevTools({ header, history, status, baseTime: Date.now() })
          : undefined
      this.listeners.tell('DISPATCH', payload, lifted)
    }
  }
}
