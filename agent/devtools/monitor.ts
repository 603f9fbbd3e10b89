import type { Command } from '../../core/protocol.ts'
import type { Operation } from '../../core/recording/records.ts'
import { isFields } from '../../core/values/expect.ts'
import type { Fields } from '../../core/values/fields.ts'
import { actionOf, assertOffered } from '../control/commands.ts'
import { runToEnd } from '../../core/values/run-to-end.ts'
import type { Task } from '../task.ts'
import { Dispatches } from '../control/dispatches.ts'
import { now } from '../host.ts'
import type { RetraceOptions } from '../options.ts'
import { Recorder } from '../recording/recorder.ts'
import { untracked } from '../untracked.ts'
import { LiftedClient } from './lifted-client.ts'
import { Listeners } from './listeners.ts'
import { PlainClient } from './plain-client.ts'
import { readSentAction } from './sent-action.ts'

/** What Zustand, Jotai and Valtio do. A library that does more lists it in `features`. */
const USUAL: Operation[] = ['jump', 'dispatch', 'commit', 'revert', 'reset', 'pause', 'import']
const ON_REQUEST: Operation[] = ['skip', 'reorder', 'lock']

/**
 * The other end of `connect()`, which Redux DevTools calls the monitor. The store reports its
 * states and carries out commands itself: through a `PlainClient` or, if it keeps a history, a
 * `LiftedClient`.
 */
export class Monitor {
  readonly listeners: Listeners
  readonly recorder: Recorder
  readonly options: RetraceOptions
  private readonly dispatches: Dispatches
  private readonly plain: PlainClient
  /** Set once the store has shown that it keeps a history of its own. */
  private lifted: LiftedClient | undefined
  private hasBase = false

  constructor(id: string, options: RetraceOptions) {
    this.options = options
    this.listeners = new Listeners(id)
    this.dispatches = new Dispatches(options)
    const can = [...USUAL, ...(options.features ? ON_REQUEST : [])]
    if (options.features?.skip) can.push('sweep')
    this.recorder = new Recorder(options, can, (command) => this.runCommand(command))
    this.recorder.allowsMutation = true
    this.plain = new PlainClient(this.recorder, this.listeners, options)
  }

  /** `fields` are those of a lifted state. */
  init(state: unknown, fields?: unknown): void {
    const { recorder } = this
    this.lifted = undefined
    untracked(() => this.plain.init(state))
    if (isFields(fields) && fields.isPaused) recorder.setStatus({ paused: true })
    if (isFields(fields) && fields.isLocked) recorder.setStatus({ locked: true })
    if (!this.hasBase) recorder.channel?.open()
    this.hasBase = true
  }

  send(sent: unknown, state: unknown): void {
    if (!this.hasBase) this.init(undefined)
    if (!sent) return this.sendHistory(state as Fields)
    untracked(() => {
      const { action, time } = readSentAction(sent, this.options)
      const entry = this.dispatches.entry(this.recorder.nextId, action, now())
      entry.time = time ?? entry.time
      this.client.send(entry, state)
    })
  }

  error(text: unknown): void {
    const { recorder } = this
    if (!this.hasBase) this.init(undefined)
    if (recorder.status.paused) return
    const entry = this.dispatches.entry(recorder.nextId, { type: '@@error' }, now())
    recorder.record({ ...entry, error: text }, recorder.newest)
    this.plain.skipId()
  }

  private get client(): LiftedClient | PlainClient {
    return this.lifted ?? this.plain
  }

  private sendHistory(history: Fields): void {
    const { recorder, listeners } = this
    const keepsOwnHistory = !!this.options.features && recorder.history.base === undefined
    if (keepsOwnHistory) this.lifted ??= new LiftedClient(recorder, listeners)
    this.client.sendHistory(history)
  }

  private *runCommand(command: Command): Task {
    const { recorder, dispatches, client } = this
    assertOffered(recorder, command)
    const reason = recorder.status.disabled?.[command.type as Operation]
    if (reason) throw new Error(reason)
    if (this.listeners.size === 0) throw new Error('This store takes no commands.')
    switch (command.type) {
      case 'jump':
        return dispatches.from('jump', () => runToEnd(client.run(command)))
      case 'dispatch':
      case 'create':
        return dispatches.from('inspector', () => {
          // Zustand's creators change the store themselves, and make no action.
          const action: unknown = actionOf(command, this.options)
          const isDone = command.type === 'create' && !(isFields(action) && 'type' in action)
          if (!isDone) client.dispatch(action as Fields)
        })
      case 'pause':
        // Zustand and others flip a flag at each message, whatever it says.
        if (command.on === recorder.status.paused) return undefined
    }
    return yield* client.run(command)
  }
}
