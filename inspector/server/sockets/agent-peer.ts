import { isAbsolute } from 'node:path'
import type { WebSocket } from 'ws'
import type { OnProgress } from '../../../core/client/client.ts'
import {
  type Command,
  type MessageToAgent,
  type Progress,
  PROTOCOL_VERSION,
  type Reply,
  toFrame,
} from '../../../core/protocol.ts'
import { parseHeader } from '../../../core/recording/parse.ts'
import { expect, isFields } from '../../../core/values/expect.ts'
import type { Caller } from '../access/guard.ts'
import { claimOf } from '../access/ownership.ts'
import type { Context } from '../context.ts'
import { megabytes } from '../limits.ts'
import { Intake } from '../sessions/intake.ts'
import type { App, Session } from '../sessions/session.ts'
import { agentMessage, splitFrame, validate } from './messages.ts'
import type { Peer } from './peer.ts'

interface Pending {
  session: string
  resolve: (result: unknown) => void
  reject: (error: Error) => void
  onProgress: OnProgress
}

/** The socket of one app, with all of its stores. */
export class AgentPeer implements Peer {
  private readonly socket: WebSocket
  private readonly caller: Caller
  private readonly context: Context
  private readonly stores = new Map<string, { session: Session; intake: Intake }>()
  private readonly pending = new Map<number, Pending>()
  /** Stores that have since been opened on a newer socket. */
  private readonly moved = new Set<string>()
  private pendingBytes = 0
  private lastRequest = 0

  constructor(socket: WebSocket, caller: Caller, context: Context) {
    this.socket = socket
    this.caller = caller
    this.context = context
  }

  receive(frame: Buffer): void {
    const { message: unchecked, records } = splitFrame(frame)
    assertSameProtocol(unchecked)
    const message = validate(agentMessage, unchecked)
    switch (message.type) {
      case 'open':
        return this.open(message.session, message.header, message.key)
      case 'records':
        return this.record(message.session, records)
      case 'close':
        return this.close(message.session)
      case 'subscribers': {
        const open = this.stores.get(message.session)
        return open && this.context.store.setSubscribers(open.session, message.count)
      }
      case 'bundles':
        return this.context.traces.readBundles(this.homeOf(undefined), message.urls)
      case 'ping':
        return this.send({ type: 'pong' })
      default:
        return this.answer(message)
    }
  }

  closed(): void {
    for (const id of [...this.stores.keys()]) this.close(id)
  }

  private open(id: string, headerText: string, key: string | undefined): void {
    const { store, limits } = this.context
    const header = parseHeader(headerText)
    expect(header.session === id, 'the header of the session that is being opened')
    if (this.stores.size >= limits.storesPerSocket)
      throw new Error(`the limit of ${limits.storesPerSocket} open stores per app is reached`)
    const app: App = {
      command: (command, onProgress) => this.command(id, command, onProgress),
      replaced: () => {
        this.release(id)
        this.moved.add(id)
      },
    }
    const claim = claimOf(key, this.caller.recordsOnly)
    const session = store.attach(header, app, this.homeOf(header.location), claim)
    this.stores.set(id, { session, intake: new Intake() })
    this.send({ type: 'resume', session: id, sequence: session.sequence })
  }

  /** A page's own word on its location is not taken, nor a directory on another machine. */
  private homeOf(location: string | undefined): string | undefined {
    const { origin, isLocal } = this.caller
    if (origin !== undefined) return isAbsolute(origin) ? undefined : origin
    return isLocal && location && isAbsolute(location) ? location : undefined
  }

  private record(id: string, piece: Buffer): void {
    const { store, limits } = this.context
    const open = this.stores.get(id)
    if (!open) return expect(this.moved.has(id), '"open" before "records"')
    const { session, intake } = open
    const newline = piece.indexOf('\n')
    if (this.pendingBytes + (newline < 0 ? piece.length : newline) > limits.messageBytes)
      throw new Error(`a record is larger than the limit of ${megabytes(limits.messageBytes)}`)

    const before = intake.pendingBytes
    const batch = intake.push(piece, session.sequence)
    this.pendingBytes += intake.pendingBytes - before
    if (!batch) return
    store.append(session, batch)
    this.context.traces.record(session, batch.stacks)
    this.send({ type: 'stored', session: id, sequence: session.sequence })
  }

  private close(id: string): void {
    const session = this.release(id)
    if (session) this.context.store.detach(session)
  }

  private release(id: string): Session | undefined {
    const open = this.stores.get(id)
    this.stores.delete(id)
    this.pendingBytes -= open?.intake.pendingBytes ?? 0
    for (const [request, { session, reject }] of this.pending) {
      if (session !== id) continue
      this.pending.delete(request)
      reject(new Error('The app disconnected before it had answered.'))
    }
    return open?.session
  }

  private command(session: string, command: Command, onProgress: OnProgress): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const request = ++this.lastRequest
      this.pending.set(request, { session, resolve, reject, onProgress })
      this.send({ type: 'command', session, request, command })
    })
  }

  private answer(message: Reply | Progress): void {
    const pending = this.pending.get(message.request)
    if (message.type === 'progress') return pending?.onProgress(message.done, message.total)
    this.pending.delete(message.request)
    if (message.error === undefined) pending?.resolve(message.result)
    else pending?.reject(new Error(message.error))
  }

  private send(message: MessageToAgent): void {
    this.socket.send(toFrame(message))
  }
}

/** Comes before validation, since another version's `open` may have other fields. */
function assertSameProtocol(message: unknown): void {
  if (!isFields(message) || message.type !== 'open') return
  const { protocol } = message
  if (typeof protocol !== 'number' || protocol === PROTOCOL_VERSION) return
  throw new Error(
    `The app speaks protocol ${protocol} and the server ${PROTOCOL_VERSION}: use one version of redux-retrace for both.`,
  )
}
