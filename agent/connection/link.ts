import { onAppEnd, openSocket } from '#socket'
import {
  type AgentMessage,
  CLOSE_REFUSED,
  type MessageToAgent,
  toFrame,
} from '../../core/protocol.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { cancel, guarded, hint, later, type Timer } from '../host.ts'
import { watchBundles } from './bundles.ts'

/** One store's use of a link. */
export interface LinkUser {
  /** Its store is closed or gone, so it is not worth waiting for a server. */
  readonly isEnded: boolean
  connected(): void
  disconnected(): void
  receive(message: MessageToAgent): void
  sendAll(): void
  /** Keeps the process alive for a moment, if there is still something to send. */
  finish(): void
}

const HEARTBEAT_MS = 2000
const FEW_STORES = 8
const SILENT_BEATS = 3
const HINT_AFTER_FAILURES = 6
/** A browser prints each failed attempt, so after this many the agent tries less often. */
const EAGER_FAILURES = 40

const links = new Map<string, Link>()
let isWatchingEnd = false

export const hasConnectedStore = (): boolean => links.size > 0

/** The one socket to a server, which all stores of an app share. It reconnects while it has any. */
export class Link {
  readonly url: string
  readonly users = new Map<string, LinkUser>()
  /** Called when this connection, or this attempt at one, ends. */
  readonly onceLost = new Set<() => void>()
  /** Attempts that failed since the server last answered. */
  failures = 0
  /**
   * An app's few stores must stay steerable even if nothing else refers to them. Many stores mean
   * server rendering, which must not leak; from then on none is held.
   */
  private held: Map<string, unknown> | undefined = new Map()
  private socket: WebSocket | undefined
  private isOpen = false
  private timer: Timer | undefined
  private silence = 0
  private hasHinted = false

  static to(url: string): Link {
    if (!isWatchingEnd) {
      const users = (): LinkUser[] => [...links.values()].flatMap((l) => [...l.users.values()])
      onAppEnd(
        () => guarded(() => users().forEach((user) => user.sendAll())),
        () => users().forEach((user) => user.finish()),
      )
    }
    isWatchingEnd = true
    if (!links.has(url)) links.set(url, new Link(url))
    return links.get(url)!
  }

  private constructor(url: string) {
    this.url = url
  }

  get backlog(): number {
    return this.socket?.bufferedAmount ?? 0
  }

  release(session: string): void {
    this.held?.delete(session)
  }

  add(session: string, user: LinkUser, store: unknown): void {
    if (this.held && this.held.set(session, store).size > FEW_STORES) this.held = undefined
    this.users.set(session, user)
    if (this.isOpen) user.connected()
    else if (this.failures === 0 || this.users.size === 1) this.connect()
  }

  send(message: AgentMessage, records?: string): void {
    if (this.socket?.readyState === 1) this.socket.send(toFrame(message, records))
  }

  /** Tries now, unless a connection is there or under way. */
  connect(): void {
    if (this.socket) return
    cancel(this.timer)
    try {
      this.listen((this.socket = openSocket(this.url.replace(/^http/, 'ws'))))
      this.silence = 0
      this.beat(0)
    } catch (error) {
      this.lose(`cannot connect to ${this.url}: ${messageOf(error)}`)
    }
  }

  private listen(socket: WebSocket): void {
    socket.onopen = () => {
      this.isOpen = true
      for (const user of this.users.values()) guarded(() => user.connected())
      const stop = guarded(() => watchBundles((urls) => this.send({ type: 'bundles', urls })))
      if (stop) this.onceLost.add(stop)
    }
    socket.onmessage = ({ data }) =>
      guarded(() => {
        this.silence = this.failures = 0
        const message = JSON.parse(data) as MessageToAgent
        if (message.type !== 'pong') this.users.get(message.session)?.receive(message)
      })
    socket.onerror = () => {}
    socket.onclose = ({ code, reason }) =>
      this.lose(code === CLOSE_REFUSED ? `the inspector refused this app: ${reason}` : undefined)
  }

  /** A socket that a sleeping laptop left behind looks open, but neither answers nor drains. */
  private beat(backlog: number): void {
    this.timer = later(() => {
      if (this.backlog < backlog) this.silence = 0
      if (this.users.size === 0 || ++this.silence > SILENT_BEATS) return this.lose()
      this.send({ type: 'ping' })
      this.beat(this.backlog)
    }, HEARTBEAT_MS)
  }

  private lose(refusal?: string): void {
    const { socket } = this
    if (socket) {
      socket.onopen = socket.onmessage = socket.onclose = null
      // Only ws has `terminate`; its `close` would wait for an answer, and keep the process alive.
      ;((socket as { terminate?: () => void }).terminate ?? socket.close).call(socket)
    }
    this.socket = undefined
    this.isOpen = false
    cancel(this.timer)
    for (const listener of this.onceLost) listener()
    this.onceLost.clear()
    for (const [session, user] of this.users) {
      user.disconnected()
      if (user.isEnded) this.users.delete(session)
    }
    if (this.users.size === 0) return

    this.failures = refusal ? EAGER_FAILURES : this.failures + 1
    if (refusal) hint(refusal)
    else if (this.failures === HINT_AFTER_FAILURES && !this.hasHinted) {
      const address = this.url.split('?')[0]
      hint(
        `no inspector answers at ${address}. Start one with "npx retrace"; if one is running, see what it printed.`,
      )
      this.hasHinted = true
    }
    const wait = this.failures < EAGER_FAILURES ? Math.min(50 * 2 ** this.failures, 1500) : 5000
    this.timer = later(() => this.connect(), wait)
  }
}
