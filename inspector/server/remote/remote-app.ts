import { exportDevTools } from '../../../core/files/redux-devtools/export.ts'
import { parseJsan } from '../../../core/files/redux-devtools/jsan.ts'
import { liftedActions } from '../../../core/files/redux-devtools/lifted-actions.ts'
import { readLifted, toAction } from '../../../core/files/redux-devtools/parse.ts'
import type { Command } from '../../../core/protocol.ts'
import { parseHeader } from '../../../core/recording/parse.ts'
import { parseRecording } from '../../../core/recording/recording.ts'
import {
  type HeaderFields,
  headerLine,
  newSessionId,
  recordLine,
} from '../../../core/recording/records.ts'
import { toSource } from '../../../core/text/source.ts'
import { decode } from '../../../core/values/decode.ts'
import { expect, isCount, isFields } from '../../../core/values/expect.ts'
import type { Fields } from '../../../core/values/fields.ts'
import type { SessionStore } from '../sessions/session-store.ts'
import type { App, Session } from '../sessions/session.ts'
import { Mirror } from './mirror.ts'

const ANSWER_MS = 10_000
const CAN: HeaderFields['can'] = [
  'jump',
  'dispatch',
  'skip',
  'reorder',
  'sweep',
  'commit',
  'revert',
  'reset',
  'lock',
  'import',
]

/** The store behind one `@redux-devtools/remote` client, as an app of ours. */
export class RemoteApp implements App {
  private readonly store: SessionStore
  private readonly publish: (message: Fields) => void
  private readonly mirror = new Mirror()
  private session: Session | undefined
  private creators: HeaderFields['creators']
  private waiting: ((error?: string) => void)[] = []

  constructor(store: SessionStore, publish: RemoteApp['publish']) {
    this.store = store
    this.publish = publish
  }

  /** Takes the data of a `log` event. */
  receive(log: Fields): void {
    if (log.type === 'ERROR') return this.settle(String(log.payload))
    if (log.type === 'STATE') this.takeHistory(log)
    else if (log.type === 'ACTION' && this.session) {
      // In the past, the client sends the state that it shows and not the new one.
      if (this.mirror.status.cursor !== null) return this.publish({ type: 'UPDATE' })
      this.takeAction(log)
    } else return
    this.settle()
  }

  async command(command: Command): Promise<unknown> {
    if (command.type === 'cancel') return undefined
    for (const message of this.messagesFor(command)) {
      await new Promise<void>((resolve, reject) => {
        const timer = setTimeout(() => reject(new Error('The app did not answer.')), ANSWER_MS)
        this.waiting.push((error) => {
          clearTimeout(timer)
          if (error === undefined) resolve()
          else reject(new Error(error))
        })
        this.publish(message)
      })
    }
    return undefined
  }

  /** Each connection has a session of its own, so no other can take it over. */
  replaced(): void {}

  close(): void {
    this.settle('The app disconnected before it had answered.')
    if (this.session) this.store.detach(this.session)
  }

  /** The client evaluates actions and arguments, so they are written anew from their data. */
  private messagesFor(command: Command): Fields[] {
    const { history } = this.mirror
    switch (command.type) {
      case 'jump': {
        const actionId = this.clientId(command.id ?? history.idAt(history.entries.length))
        return [{ type: 'DISPATCH', action: { type: 'JUMP_TO_ACTION', actionId } }]
      }
      case 'dispatch':
        return [{ type: 'ACTION', action: toSource(decode(command.action)) }]
      case 'create': {
        const selected = this.creators?.findIndex(({ name }) => name === command.name) ?? -1
        if (selected < 0) throw new Error(`The app has no action creator ${command.name}.`)
        const args = (decode(command.args) as unknown[]).map((value) => toSource(value))
        return [{ type: 'ACTION', action: { name: command.name, selected, args, rest: '[]' } }]
      }
      case 'import': {
        const recording = parseRecording(command.text)
        const text = exportDevTools(recording)
        // The envelope would corrupt the client's store; the list of actions within it is fine.
        const state = recording.header.stateless ? (JSON.parse(text) as Fields).payload : text
        return [{ type: 'IMPORT', state }]
      }
      case 'skip':
        for (const id of command.ids) this.clientId(id, 1)
    }
    return liftedActions(command, history).map((action) => ({ type: 'DISPATCH', action }))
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
    if (!this.session) {
      const creators = typeof action === 'string' ? parsed(action) : action
      const app = String(name ?? 'remote')
      const fields = { session: newSessionId(), app, started: Date.now(), can: CAN, creators }
      const header = parseHeader(headerLine(fields as HeaderFields))
      this.creators = header.creators
      this.session = this.store.attach(header, this)
    }
    this.append(this.mirror.replace(history, lifted.nextActionId, { locked: !!lifted.isLocked }))
  }

  private takeAction({ payload, action, nextActionId, isExcess }: Fields): void {
    const sent = parsed(action)
    expect(isFields(sent) && isCount(nextActionId) && nextActionId > 1, 'an action and its id')
    const id = nextActionId - 1
    const bare = sent.type === 'PERFORM_ACTION' ? sent.action : sent
    const entry = { id, time: Date.now(), action: toAction(bare, id) }
    this.append(this.mirror.append({ entry, state: parsed(payload) }, isExcess === true))
  }

  private append(bodies: string[]): void {
    const session = this.session!
    const { history } = this.mirror
    const text = bodies
      .map((body, index) => recordLine(session.sequence + index + 1, body))
      .join('')
    const sequence = session.sequence + bodies.length
    const lastId = history.idAt(history.entries.length)
    this.store.append(session, { lines: Buffer.from(text), sequence, lastId })
  }

  private settle(error?: string): void {
    for (const settle of this.waiting.splice(0)) settle(error)
  }
}

function parsed(text: unknown): unknown {
  return typeof text === 'string' ? parseJsan(text) : undefined
}
