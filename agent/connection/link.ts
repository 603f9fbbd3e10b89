import { beforeAppEnd, openSocket } from '#socket'
import { type AgentMessage, fromFrame, type MessageToAgent, toFrame } from '../../core/protocol.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { cancel, guarded, hint, now, startTimer, type Timer } from '../host.ts'
import { beforeVitestEnds, hasTestFileEnded, isJest, isUnderTest } from '../test-runner.ts'
import { outsideZone } from '../zone.ts'
import { addLastWork } from './app-end.ts'
import { watchBundles } from './bundles.ts'
import { type FailureReport, failureReport } from './failure-report.ts'
import { type Hold, holdProcess } from './hold.ts'
import { type Failure, type Socket, withoutQuery } from './transport.ts'

/** One store's use of a link. */
export interface LinkUser {
  /** Its store is closed or gone, so it is not worth waiting for a server. */
  readonly isEnded: boolean
  /** The server has all of its records. */
  readonly isStored: boolean
  /** The server has all that waited when this connection was made. */
  readonly hasCaughtUp: boolean
  connected(): void
  disconnected(): void
  receive(message: MessageToAgent): void
  /** Completes its records, and sends them. */
  sendLast(): void
}

const HEARTBEAT_MS = 2000
const SILENT_BEATS = 3
const LONGEST_WAIT_MS = { absent: 2000, refused: 5000, blocked: 5000, dropped: 5000 }
const FEW_STORES = 8

const links = new Map<string, Link>()

/** The one socket to a server, which all stores of an app share. It reconnects while it has any. */
export class Link {
  readonly url: string
  readonly report: FailureReport
  /** The last connection, or attempt at one, has failed, and no other has opened since. */
  isDown = false
  /** When the server last reported progress. It does not count on a link that keeps breaking. */
  progressedAt = -Infinity
  /** By run id. */
  private readonly users = new Map<string, LinkUser>()
  /**
   * Keeps an app's few stores alive, so that they take commands even if nothing else refers to
   * them. Many stores mean server rendering, which must not leak; from then on none is held.
   */
  private held: Map<string, unknown> | undefined = new Map()
  private socket: Socket | undefined
  private isOpen = false
  /** For the next heartbeat while there is a socket, and else for the next attempt. */
  private timer: Timer | undefined
  private silentBeats = 0
  /** The start of a frame that comes in parts. */
  private parts = ''
  private failures = 0
  private hasNewRecords = false
  private stopWatchingBundles: (() => void) | undefined
  private lingering: Hold | undefined

  static to(url: string): Link {
    if (links.size === 0) outsideZone(watchAppEnd)
    if (!links.has(url)) links.set(url, new Link(url))
    return links.get(url)!
  }

  private constructor(url: string) {
    this.url = url
    this.report = failureReport(url)
  }

  get backlog(): number {
    return this.socket?.backlog() ?? 0
  }

  /** Why nothing gets through, if that is so and the cause is known. */
  get obstacle(): string | undefined {
    return !this.isOpen || this.report.trouble() ? this.report.describeLast() : undefined
  }

  add(runId: string, user: LinkUser, store: unknown): void {
    if (this.held && this.held.set(runId, store).size > FEW_STORES) this.held = undefined
    this.users.set(runId, user)
    if (this.isOpen) user.connected()
    else if (this.users.size === 1) this.connect()
    this.noteRecord()
  }

  /** Lets go of the store, though its user may have more to send. */
  release(runId: string): void {
    this.held?.delete(runId)
  }

  remove(runId: string): void {
    this.release(runId)
    if (this.users.delete(runId)) this.send({ type: 'close', session: runId })
  }

  send(message: AgentMessage, records?: string): void {
    outsideZone(() => this.socket?.send(toFrame(message, records)))
  }

  sendLast(): void {
    if (!this.isDown) for (const user of this.users.values()) user.sendLast()
  }

  noteRecord(): void {
    this.hasNewRecords = true
    // Jest hides the end of the process from its tests, so any record may be the last.
    if (isJest()) void outsideZone(() => this.linger())
  }

  /** Keeps the process alive for a moment, while a server that may be there lacks some records. */
  linger(): Promise<void> | undefined {
    const { socket, hasNewRecords } = this
    this.hasNewRecords = false
    if (!this.lingering && hasNewRecords && socket && !this.isDown && !this.isAllStored())
      this.lingering = holdProcess(socket, () => (this.lingering = undefined))
    return this.lingering?.ended
  }

  /** Tries now, unless a connection is there or under way. */
  connect(): void {
    if (this.socket) return
    cancel(this.timer)
    try {
      this.socket = outsideZone(() =>
        openSocket(this.url.replace(/^http/, 'ws'), {
          opened: () => this.opened(),
          received: (text) => guarded(() => this.receive(text)),
          failed: (failure) => guarded(() => this.fail(failure)),
        }),
      )
      this.silentBeats = 0
      this.timer = startTimer(() => this.beat(), HEARTBEAT_MS)
    } catch (error) {
      // The address is malformed, the host forbids it, or there is no WebSocket here.
      const isExpected = isUnderTest() && /^(ws|http)s?:/.test(this.url)
      if (!isExpected) hint(`cannot connect to ${withoutQuery(this.url)}: ${messageOf(error)}`)
      this.fail({ kind: 'blocked', cause: messageOf(error) })
    }
  }

  private opened(): void {
    this.isOpen = true
    this.isDown = false
    this.silentBeats = 0
    this.report.reached()
    for (const user of this.users.values()) guarded(() => user.connected())
    const report = (urls: string[]): void => this.send({ type: 'bundles', urls })
    this.stopWatchingBundles = guarded(() => watchBundles(report))
  }

  private receive(frame: string): void {
    this.silentBeats = 0
    const { message: unchecked, records: piece } = fromFrame(frame)
    const message = unchecked as MessageToAgent
    if (message.type === 'part') {
      const whole = this.parts + piece
      this.parts = message.isLast ? '' : whole
      if (message.isLast) this.receive(whole)
      return
    }
    const isProgress = message.type === 'stored' || message.type === 'receiving'
    if (isProgress && !this.report.trouble()) this.progressedAt = now()
    if ('session' in message) this.users.get(message.session)?.receive(message)
    if (this.lingering && this.isAllStored()) this.lingering.end()
  }

  /**
   * A socket that a sleeping laptop left behind looks open, but never answers. Silence is counted
   * in beats, not in seconds, since a hidden tab or a busy app may beat only once a minute.
   */
  private beat(): void {
    const isUnused = this.users.size === 0 || (hasTestFileEnded() && this.isAllStored())
    if (isUnused) return this.disconnect()
    if (this.silentBeats >= SILENT_BEATS) {
      const cause = 'the inspector stops answering'
      return this.fail(this.isOpen ? { kind: 'dropped', cause } : { kind: 'absent' })
    }
    const isWorking = this.isOpen && this.silentBeats === 0
    if (isWorking && [...this.users.values()].every((user) => user.hasCaughtUp)) {
      this.failures = 0
      this.report.clear()
    }
    this.silentBeats++
    this.send({ type: 'ping' })
    this.timer = startTimer(() => this.beat(), HEARTBEAT_MS)
  }

  private fail(failure: Failure): void {
    this.disconnect()
    if (this.users.size > 0) this.report.add(failure)
    this.retry(failure.kind)
  }

  private disconnect(): void {
    this.lingering?.end()
    this.stopWatchingBundles?.()
    this.socket?.close()
    this.socket = undefined
    this.isOpen = false
    this.parts = ''
    cancel(this.timer)
    for (const [runId, user] of this.users) {
      user.disconnected()
      if (user.isEnded) this.users.delete(runId)
    }
  }

  private retry(kind: Failure['kind']): void {
    if (this.users.size === 0 || hasTestFileEnded()) return
    this.isDown = true
    const wait = Math.min(50 * 2 ** ++this.failures, LONGEST_WAIT_MS[kind])
    this.timer = startTimer(() => this.connect(), wait)
  }

  private isAllStored(): boolean {
    for (const user of this.users.values()) if (!user.isStored) return false
    return true
  }
}

function watchAppEnd(): void {
  const sendLast = (): void => guarded(() => links.forEach((link) => link.sendLast()))
  const linger = async (): Promise<void> => {
    sendLast()
    await Promise.all([...links.values()].map((link) => link.linger()))
  }
  addLastWork(sendLast)
  beforeAppEnd(linger)
  beforeVitestEnds(linger)
}
