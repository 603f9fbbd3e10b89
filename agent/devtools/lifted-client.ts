import { liftedActions } from '../../core/files/redux-devtools/lifted-actions.ts'
import { timeOf } from '../../core/files/redux-devtools/parse.ts'
import type { Action, Entry } from '../../core/history/entry.ts'
import type { Command, ImportResult } from '../../core/protocol.ts'
import type { Fields } from '../../core/values/fields.ts'
import { assertUnlocked } from '../control/commands.ts'
import type { Task } from '../task.ts'
import { Likeness } from '../history/likeness.ts'
import { cancel, later } from '../host.ts'
import type { Recorder } from '../recording/recorder.ts'
import { type Imported, readImport } from '../travel/import.ts'
import { lastStateOf, liftedImport } from './lifted-import.ts'
import { LiftedMirror } from './lifted-mirror.ts'
import type { Listeners } from './listeners.ts'

/** NgRx waits a second or more for lazy features before it imports. */
const IMPORT_MS = 15_000
const IMPORT_DIFFERS =
  "The store ran the imported actions again, and its state differs from the file's last one."

/** A store that keeps a history of its own, and sends it after each command, as NgRx does. */
export class LiftedClient {
  private readonly recorder: Recorder
  private readonly listeners: Listeners
  private readonly mirror: LiftedMirror
  private isSweeping = false
  private importing: { time: number; resolve(): void } | undefined

  constructor(recorder: Recorder, listeners: Listeners) {
    this.recorder = recorder
    this.listeners = listeners
    this.mirror = new LiftedMirror(recorder)
    // NgRx answers START by emitting its state again, which the app would see.
    listeners.startsOnDemand = true
  }

  private get isNgrx(): boolean {
    return (this.mirror.init?.action as Action | undefined)?.type === '@ngrx/store/init'
  }

  send(entry: Entry, state: unknown): void {
    const { status } = this.recorder
    if (status.paused) return
    if (status.cursor === null) return this.mirror.append(entry, state)
    // In the past the store sends the state that it shows, not the one that the action led to.
    this.mirror.postpone(entry)
    this.refresh()
  }

  sendHistory(lifted: Fields): void {
    const { recorder, mirror, importing } = this
    mirror.update(lifted, this.isSweeping)
    if (this.isNgrx && !recorder.status.disabled)
      recorder.setStatus({ disabled: { reorder: 'NgRx does not reorder its actions.' } })
    if (importing && importing.time === timeOf(mirror.init)) importing.resolve()
  }

  dispatch(action: Fields): void {
    assertUnlocked(this.recorder)
    this.listeners.start()
    // NgRx evaluates a text, but takes an object as it is.
    this.listeners.tell('ACTION', this.isNgrx ? action : JSON.stringify(action))
  }

  // eslint-disable-next-line require-yield
  *run(command: Command): Task {
    if (this.importing) throw new Error('The store is still importing.')
    this.refresh()
    if (command.type === 'import') return this.import(command.text)
    const payloads = this.payloadsFor(command)
    this.isSweeping = command.type === 'sweep'
    try {
      for (const payload of payloads) this.listeners.tell('DISPATCH', payload)
    } finally {
      this.isSweeping = false
    }
    return undefined
  }

  /** Has the store send its history. */
  private refresh(): void {
    this.listeners.start()
    this.listeners.tell('DISPATCH', { type: 'REFRESH' })
  }

  private payloadsFor(command: Command): Fields[] {
    const { history, status } = this.recorder
    switch (command.type) {
      case 'jump': {
        const id = command.id ?? history.lastId
        const actionId = id === this.mirror.baseId ? 0 : this.storeIdOf(id)
        return [{ type: 'JUMP_TO_ACTION', actionId }]
      }
      case 'skip':
        if (status.paused)
          throw new Error('The store is paused, and cannot run the actions of a pause again.')
        command.ids.forEach((id) => this.storeIdOf(id))
        return liftedActions(command, history).map((toggle) => ({
          ...toggle,
          id: this.storeIdOf(toggle.id as number),
        }))
      case 'reorder': {
        const id = this.storeIdOf(command.id)
        const beforeId = command.beforeId === null ? null : this.storeIdOf(command.beforeId)
        return liftedActions({ ...command, id, beforeId }, history)
      }
      default:
        return liftedActions(command, history)
    }
  }

  private storeIdOf(id: number): number {
    const { mirror, recorder } = this
    const storeId = mirror.storeIdOf(id)
    if (storeId !== undefined) return storeId
    const isListed = recorder.history.positionOf(id) >= 0 || recorder.history.mayHaveFolded(id)
    if (!isListed || (id === 0 && mirror.baseId === 0)) throw new Error(`There is no entry ${id}.`)
    throw new Error(
      `The app no longer has entry ${id}. Its store drops entries for its maxAge, and when it resumes after a pause.`,
    )
  }

  private async import(text: string): Promise<ImportResult> {
    const { recorder } = this
    const { init } = this.mirror
    const file = readImport(text)
    // The store answers by sending its history. A new time on its first action shows that it is
    // this one.
    const time = Math.max(Date.now(), (timeOf(init) ?? 0) + 1)
    const nextLiftedState = liftedImport(recorder, file, { ...init, timestamp: time })
    await new Promise<void>((resolve, reject) => {
      const timer = later(() => reject(new Error('The store ignored the import.')), IMPORT_MS)
      this.importing = { time, resolve: () => (cancel(timer), resolve()) }
      this.listeners.tell('DISPATCH', { type: 'IMPORT_STATE', nextLiftedState })
    }).finally(() => (this.importing = undefined))

    const notice = file.stateless || this.hasLastStateOf(file) ? undefined : IMPORT_DIFFERS
    recorder.setStatus({ notice })
    return { notice }
  }

  private hasLastStateOf(file: Imported): boolean {
    const { transcript, newest, history } = this.recorder
    // The store was given the file's own values, and may have changed them.
    const last = lastStateOf(file.readAgain())
    return new Likeness().compare(last, transcript.sanitize(newest, history.lastId))
  }
}
