import { exportDevTools } from '../../../core/files/redux-devtools/export.ts'
import { parseJsan } from '../../../core/files/redux-devtools/jsan.ts'
import { liftedActions } from '../../../core/files/redux-devtools/lifted-actions.ts'
import { readLifted, timeOf, toAction } from '../../../core/files/redux-devtools/parse.ts'
import type { Entry } from '../../../core/history/entry.ts'
import type { Command } from '../../../core/protocol.ts'
import { parseHeader } from '../../../core/recording/parse.ts'
import { parseRecording } from '../../../core/recording/recording.ts'
import {
  type HeaderFields,
  headerLine,
  newRunId,
  recordLine,
} from '../../../core/recording/records.ts'
import { toSource } from '../../../core/text/source.ts'
import { decode } from '../../../core/values/decode.ts'
import { expect, isCount, isFields } from '../../../core/values/expect.ts'
import type { Fields } from '../../../core/values/fields.ts'
import { Opaque } from '../../../core/values/opaque.ts'
import type { RunStore } from '../runs/run-store.ts'
import type { App, Run } from '../runs/run.ts'
import { AwaitedAnswers } from './awaited-answers.ts'
import { HiddenActions } from './hidden-actions.ts'
import { Mirror } from './mirror.ts'

const UNSENT_STATE = new Opaque('unreadable', "not sent: 0, false, null, '' or undefined")
const MAX_JUMPS_AHEAD = 256
const CAN: HeaderFields['can'] = [
  'jump',
  'dispatch',
  'skip',
  'reorder',
  'sweep',
  'commit',
  'revert',
  'reset',
  'pause',
  'lock',
  'import',
]

/**
 * Makes the store behind one `@redux-devtools/remote` client look like any other app to the server.
 */
export class RemoteApp implements App {
  private readonly store: RunStore
  private readonly publish: (message: Fields) => void
  private readonly mirror = new Mirror()
  private run: Run | undefined
  private creators: HeaderFields['creators']
  private readonly answers: AwaitedAnswers
  private readonly hidden = new HiddenActions()
  /**
   * Whether actions have come since the last history, for which the client may have dropped some.
   */
  private isBehind = false
  /** The client's id of the last jump. With hidden actions, its index does not tell. */
  private jumpedTo: number | null = null
  private lastError: string | undefined
  private lastCommand: Promise<unknown> = Promise.resolve()

  constructor(store: RunStore, publish: RemoteApp['publish']) {
    this.store = store
    this.publish = publish
    this.answers = new AwaitedAnswers(publish)
  }

  /** Takes the data of a `log` event. */
  receive(log: Fields): void {
    if (log.type === 'ERROR') this.lastError = String(log.payload)
    else if (log.type === 'STATE') {
      this.takeHistory(log)
      this.answers.answered()
    } else if (log.type === 'ACTION' && this.run) {
      // In the past, the client sends the state that it shows and not the new one.
      if (this.mirror.status.cursor !== null) this.answers.refresh()
      else this.takeAction(log)
    }
  }

  /** Commands run one at a time, as most take several messages. */
  async command(command: Command): Promise<unknown> {
    if (command.type === 'cancel') return undefined
    const done = this.lastCommand.then(() => this.execute(command))
    this.lastCommand = done.catch(() => {})
    return done
  }

  /** Each connection has a run of its own, so no other can take it over. */
  replaced(): void {}

  close(): void {
    this.answers.close()
    if (this.run) this.store.detach(this.run)
  }

  private async execute(command: Command): Promise<void> {
    switch (command.type) {
      case 'dispatch':
        return this.dispatch(toSource(decode(command.action)))
      case 'create': {
        const selected = this.creators?.findIndex(({ name }) => name === command.name) ?? -1
        if (selected < 0) throw new Error(`The app has no action creator ${command.name}.`)
        const args = (decode(command.args) as unknown[]).map((value) => toSource(value))
        return this.dispatch({ name: command.name, selected, args, rest: '[]' })
      }
      case 'written':
      case 'step':
        throw new Error('The remote client cannot run its reducer for the inspector.')
      case 'import': {
        const recording = parseRecording(command.text)
        const text = exportDevTools(recording)
        // The envelope would corrupt the client's store; the list of actions within it is fine.
        const state = recording.header.stateless ? (JSON.parse(text) as Fields).payload : text
        this.jumpedTo = recording.status.cursor
        return this.answers.ask({ type: 'IMPORT', state })
      }
    }

    if (this.isBehind || this.hidden.exist) await this.answers.ask({ type: 'UPDATE' })
    if (command.type === 'jump') return this.jump(command.id)
    if (command.type === 'skip') for (const id of command.ids) this.clientId(id, 1)
    if (command.type === 'reorder') {
      if (this.hidden.exist)
        throw new Error('The remote client hides some actions, so the order of all is not known.')
      for (const id of [command.id, command.beforeId]) if (id !== null) this.clientId(id, 1)
    }
    // A sweep keeps the client's index, which may then be that of a hidden action.
    if (command.type === 'sweep' && this.hidden.exist) await this.jump(null)
    for (const action of liftedActions(command, this.mirror.history)) await this.lifted(action)
  }

  /** The client evaluates actions and arguments, so they are written anew from their data. */
  private async dispatch(action: unknown): Promise<void> {
    if (this.mirror.status.locked) throw new Error('The app is locked, and takes no actions.')
    this.lastError = undefined
    this.publish({ type: 'ACTION', action })
    // A hidden action or a thunk gets no answer of its own.
    await this.answers.ask({ type: 'UPDATE' })
    if (this.lastError !== undefined) throw new Error(this.lastError)
  }

  private async jump(id: number | null): Promise<void> {
    const { history, status } = this.mirror
    if (id === null && status.cursor === null && !this.hidden.exist) return
    const { lastId } = history
    const actionId = id === null ? null : this.clientId(id)
    this.jumpedTo = actionId
    const jumpTo = (actionId: number) => this.lifted({ type: 'JUMP_TO_ACTION', actionId })
    if (actionId !== null) return jumpTo(actionId)

    // The client has no message for "the latest", and an app stays behind if an action comes while
    // the jump is on its way. So ids that it has yet to give are sent too; it ignores unused ones.
    for (let ahead = 0; ahead <= MAX_JUMPS_AHEAD; ahead = 2 * ahead || 2) {
      const { exist, newestId, nextId } = this.hidden
      const newest = exist || ahead > 0 ? newestId : this.clientId(lastId)
      const coming = Array.from({ length: ahead }, (_, index) => nextId + index)
      await Promise.all([newest, ...coming].map(jumpTo))
      if (this.hidden.nextId <= nextId + ahead) return
    }
    throw new Error('The app dispatches too fast to be caught up with. Try again.')
  }

  private lifted(action: Fields): Promise<void> {
    return this.answers.ask({ type: 'DISPATCH', action })
  }

  private clientId(id: number, lowest = 0): number {
    const clientId = this.mirror.clientId(id) ?? -1
    if (clientId >= lowest) return clientId
    throw new Error(`The app does not have entry ${id}. Raise the remote client's maxAge.`)
  }

  private takeHistory({ payload, name, action }: Fields): void {
    const lifted = parsed(payload)
    expect(isFields(lifted) && isCount(lifted.nextActionId), 'a lifted state')
    const history = readLifted(lifted)
    if (!this.run) {
      const creators = typeof action === 'string' ? parsed(action) : action
      const app = String(name ?? 'remote')
      const fields = { session: newRunId(), app, started: Date.now(), can: CAN, creators }
      const header = parseHeader(headerLine(fields as HeaderFields))
      this.creators = header.creators
      this.run = this.store.attach(header, this)
    }
    this.hidden.observe(lifted)
    this.isBehind = false
    if (lifted.nextActionId === 1) this.jumpedTo = null
    // Once the entry that the app shows is dropped for room, it shows the starting state.
    const shown = this.jumpedTo !== null && this.hidden.shownIndex === 0 ? 0 : this.jumpedTo
    if (this.hidden.exist) history.cursor = shown
    const flags = { locked: !!lifted.isLocked, paused: !!lifted.isPaused }
    this.append(this.mirror.replace(history, this.hidden, flags))
  }

  private takeAction({ payload, action, nextActionId }: Fields): void {
    const sent = parsed(action)
    expect(isFields(sent) && isCount(nextActionId) && nextActionId > 1, 'an action and its id')
    const id = nextActionId - 1
    // An action sanitizer takes the wrapper off.
    const wrapper = sent.type === 'PERFORM_ACTION' ? sent : { action: sent }
    const entry: Entry = {
      id,
      time: timeOf(wrapper) ?? Date.now(),
      action: toAction(wrapper.action, id),
    }
    if (typeof wrapper.stack === 'string') entry.stack = wrapper.stack
    // The client leaves out a state that is falsy, but has it in its history.
    if (payload === undefined) this.answers.refresh()
    this.isBehind = true
    this.append(
      this.mirror.append({ entry, state: payload === undefined ? UNSENT_STATE : parsed(payload) }),
    )
  }

  private append(bodies: string[]): void {
    const run = this.run!
    const { history } = this.mirror
    const text = bodies.map((body, index) => recordLine(run.sequence + index + 1, body)).join('')
    const sequence = run.sequence + bodies.length
    const { lastId } = history
    this.store.append(run, { lines: Buffer.from(text), sequence, lastId })
  }
}

function parsed(text: unknown): unknown {
  return typeof text === 'string' ? parseJsan(text) : undefined
}
