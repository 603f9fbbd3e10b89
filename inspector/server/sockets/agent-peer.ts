import { randomUUID } from 'node:crypto'
import { isAbsolute } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { OnProgress } from '../../../core/client/client.ts'
import {
  type AgentMessage,
  type Command,
  type Progress,
  PROTOCOL_VERSION,
  type Reply,
} from '../../../core/protocol.ts'
import { parseHeader } from '../../../core/recording/parse.ts'
import { describeStopped } from '../../../core/text/stopped.ts'
import { formatBytes } from '../../../core/text/units.ts'
import { expect, isFields } from '../../../core/values/expect.ts'
import { messageOf } from '../../../core/values/opaque.ts'
import type { Caller } from '../access/guard.ts'
import { claimOf } from '../access/ownership.ts'
import type { Context } from '../context.ts'
import { megabytes } from '../limits.ts'
import { checkLines } from '../runs/check-lines.ts'
import type { App, Run } from '../runs/run.ts'
import { JournalLost } from '../storage/journal.ts'
import { WholeLines } from '../storage/whole-lines.ts'
import { type AgentSocket, SLOW_MS } from './agent-socket.ts'
import { agentMessage, splitFrame, validate } from './messages.ts'
import type { Peer } from './peer.ts'

/** An app that is stopped in a debugger does not answer. */
const AUDIT_MS = 2000

interface Pending {
  session: string
  resolve: (result: unknown) => void
  reject: (error: Error) => void
  onProgress: OnProgress
}

interface OpenStore {
  run: Run
  incoming: WholeLines
  /** When the record that has yet to end began to arrive. */
  since: number
}

/** The socket of one app, with all of its stores. */
export class AgentPeer implements Peer {
  readonly isApp = true
  private readonly socket: AgentSocket
  private readonly caller: Caller
  private readonly context: Context
  private readonly stores = new Map<string, OpenStore>()
  private readonly pending = new Map<number, Pending>()
  /** Stores that were refused or opened on a newer socket, whose records may still be on their way. */
  private readonly dropped = new Set<string>()
  /** The keys of the notices of trouble that this connection has set. */
  private readonly troubles = new Set<string>()
  /** The key of the notice of a slow message that does not yet show whose record it starts. */
  private readonly slowMessage = `arriving ${randomUUID()}`
  private takesRefusal = false
  private pendingBytes = 0
  private lastRequest = 0

  constructor(socket: AgentSocket, caller: Caller, context: Context) {
    this.socket = socket
    this.caller = caller
    this.context = context
    socket.onSlowMessage = (bytes) => this.showSlowMessage(bytes)
  }

  receive(frame: Buffer): void {
    this.context.linkNotices.delete(this.slowMessage)
    const { message: unchecked, records } = splitFrame(frame)
    assertSameProtocol(unchecked)
    const message = validate(agentMessage, unchecked)
    switch (message.type) {
      case 'open':
        this.takesRefusal = message.takesRefusal ?? false
        this.socket.takesParts = message.takesParts ?? false
        return this.forOneStore(message.session, () => this.open(message))
      case 'records':
        return this.forOneStore(message.session, () => this.record(message.session, records))
      case 'close':
        return this.close(message.session)
      case 'subscribers': {
        const open = this.stores.get(message.session)
        return open && this.context.store.setSubscribers(open.run, message.count)
      }
      case 'bundles':
        return this.context.traces.readBundles(this.homeOf(undefined), message.urls)
      case 'ping':
        return this.socket.send({ type: 'pong' })
      default:
        return this.answer(message)
    }
  }

  closed(): void {
    this.context.linkNotices.delete(this.slowMessage)
    for (const key of this.troubles) this.context.linkNotices.lapse(key)
    for (const id of [...this.stores.keys()]) this.close(id)
  }

  /** A fault in `work` ends that store's run, and leaves the app's other stores connected. */
  private forOneStore(id: string, work: () => void): void {
    try {
      work()
    } catch (error) {
      if (!this.takesRefusal) throw error
      const reason = messageOf(error)
      const app = this.stores.get(id)?.run.meta.app
      // An app that opens its run again sends its state anew, which mends a lost file.
      const mayRetry = error instanceof JournalLost
      const isFinal = app !== undefined && !mayRetry
      const text = isFinal
        ? describeStopped(app, reason)
        : `Stopped recording ${app === undefined ? 'a store' : quote(app)}: ${reason}`
      this.context.log(text)
      if (isFinal) this.setTrouble(app, text)
      else this.context.linkNotices.warn(text)
      if (app !== undefined) this.dropped.add(id)
      this.close(id, isFinal ? reason : undefined)
      this.socket.send({ type: 'refused', session: id, reason, mayRetry })
    }
  }

  /**
   * The notice lapses once this connection has ended. It goes at once when a store of that name
   * opens on another, as after a reload.
   */
  private setTrouble(app: string, text: string | undefined): void {
    const { linkNotices } = this.context
    const key = `trouble ${app}`
    if (text !== undefined) {
      this.troubles.add(key)
      linkNotices.set(key, { kind: 'trouble', text })
    } else if (!this.troubles.has(key)) linkNotices.delete(key)
  }

  private open(message: AgentMessage & { type: 'open' }): void {
    const { session: id, key, trouble } = message
    const { store, limits } = this.context
    const header = parseHeader(message.header)
    expect(header.session === id, 'the header of the run that is being opened')
    if (this.stores.size >= limits.storesPerSocket)
      throw new Error(`the limit of ${limits.storesPerSocket} open stores per app is reached`)
    const app: App = {
      command: (command, onProgress) => this.command(id, command, onProgress),
      ...(message.takesAudit && { audit: () => this.audit(id) }),
      replaced: () => {
        this.release(id)
        this.dropped.add(id)
      },
    }
    const claim = claimOf(key, this.caller.recordsOnly)
    const run = store.attach(header, app, this.homeOf(header.location), claim)
    this.stores.set(id, { run, incoming: new WholeLines(), since: 0 })
    this.setTrouble(
      header.app,
      trouble && `The connection of ${quote(header.app)} kept breaking: ${trouble}.`,
    )
    this.socket.send({ type: 'resume', session: id, sequence: run.sequence })
  }

  /**
   * Where the app's sources are: a page's origin as its browser tells it, or the directory that a
   * process on this machine names.
   */
  private homeOf(location: string | undefined): string | undefined {
    const { origin, isLocal } = this.caller
    if (origin !== undefined) return isAbsolute(origin) ? undefined : origin
    return isLocal && location && isAbsolute(location) ? location : undefined
  }

  private record(id: string, piece: Buffer): void {
    const { store, limits, linkNotices } = this.context
    const open = this.stores.get(id)
    if (!open) return expect(this.dropped.has(id), '"open" before "records"')
    const { run, incoming } = open
    const newline = piece.indexOf('\n')
    if (incoming.pendingBytes + (newline < 0 ? piece.length : newline) > limits.messageBytes)
      throw new Error(`a record is larger than the limit of ${megabytes(limits.messageBytes)}`)
    if (this.pendingBytes > 2 * limits.messageBytes)
      throw new Error(`its app is sending over ${megabytes(2 * limits.messageBytes)} at once`)

    const before = incoming.pendingBytes
    const lines = incoming.push(piece)
    this.pendingBytes += incoming.pendingBytes - before
    if (lines.length > 0 || before === 0) open.since = Date.now()
    if (lines.length === 0) {
      this.socket.send({ type: 'receiving' })
      return this.showSlowRecord(open)
    }
    const batch = checkLines(lines, run.sequence)
    linkNotices.delete(`arriving ${id}`)
    store.append(run, batch)
    this.context.traces.record(run, batch.stacks)
    this.socket.send({ type: 'stored', session: id, sequence: run.sequence })
  }

  private showSlowMessage(bytes: number): void {
    const unfinished = [...this.stores.values()].filter(({ incoming }) => incoming.pendingBytes > 0)
    if (unfinished.length === 1) this.showSlowRecord(unfinished[0]!, bytes)
    if (unfinished.length > 0) return
    const text = `A record of an app is on its way: ${formatBytes(bytes)} so far.`
    this.context.linkNotices.set(this.slowMessage, { kind: 'arriving', text })
  }

  private showSlowRecord({ run, incoming, since }: OpenStore, moreBytes = 0): void {
    if (Date.now() - since < SLOW_MS) return
    const text = `A large record of ${quote(run.meta.app)} is on its way: ${formatBytes(incoming.pendingBytes + moreBytes)} so far.`
    this.context.linkNotices.set(`arriving ${run.id}`, { kind: 'arriving', text })
  }

  private close(id: string, stopped?: string): void {
    const run = this.release(id)
    if (run) this.context.store.detach(run, stopped)
  }

  private release(id: string): Run | undefined {
    const open = this.stores.get(id)
    this.stores.delete(id)
    if (open) this.context.linkNotices.delete(`arriving ${id}`)
    this.pendingBytes -= open?.incoming.pendingBytes ?? 0
    for (const [request, { session, reject }] of this.pending) {
      if (session !== id) continue
      this.pending.delete(request)
      reject(new Error('The app disconnected before it had answered.'))
    }
    return open?.run
  }

  private command(session: string, command: Command, onProgress: OnProgress): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const request = ++this.lastRequest
      this.pending.set(request, { session, resolve, reject, onProgress })
      this.socket.send({ type: 'command', session, request, command })
    })
  }

  private audit(session: string): Promise<unknown> {
    const audited = this.command(session, { type: 'audit' }, () => {}).catch(() => {})
    return Promise.race([audited, sleep(AUDIT_MS, undefined, { ref: false })])
  }

  private answer(message: Reply | Progress): void {
    const pending = this.pending.get(message.request)
    if (message.type === 'progress') return pending?.onProgress(message.done, message.total)
    this.pending.delete(message.request)
    if (message.error === undefined) pending?.resolve(message.result)
    else pending?.reject(new Error(message.error))
  }
}

function quote(app: string): string {
  return `"${app.slice(0, 100)}"`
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
