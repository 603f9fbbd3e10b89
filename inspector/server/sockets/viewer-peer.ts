import type { WebSocket } from 'ws'
import {
  type Command,
  type MessageToViewer,
  PROTOCOL_VERSION,
  toFrame,
  type ViewerMessage,
} from '../../../core/protocol.ts'
import { messageOf } from '../../../core/values/opaque.ts'
import type { Context } from '../context.ts'
import { MAX_LABEL_LENGTH } from '../limits.ts'
import type { RunStore } from '../runs/run-store.ts'
import { describeDiskError } from '../storage/disk-error.ts'
import { Feed } from './feed.ts'
import type { LinkNotices } from './link-notices.ts'
import { splitFrame, validate, viewerMessage } from './messages.ts'
import type { Peer } from './peer.ts'

/** The socket of one window or command line. It is sent no faster than it reads. */
export class ViewerPeer implements Peer {
  private readonly socket: WebSocket
  private readonly store: RunStore
  private readonly linkNotices: LinkNotices
  private readonly feeds = new Map<string, Feed>()
  /** Frames that the system has not taken yet. */
  private inFlight = 0
  private isListStale = false
  private lastList = ''

  constructor(socket: WebSocket, { store, linkNotices }: Context) {
    this.socket = socket
    this.store = store
    this.linkNotices = linkNotices
    store.refresh()
    store.changes.listeners.add(this.listChanged)
    this.sendList()
  }

  receive(frame: Buffer): void {
    const message = validate(viewerMessage, splitFrame(frame).message)
    if (!('request' in message)) {
      this.unwatch(message.session)
      if (message.type === 'watch') this.watch(message.session)
    } else void this.answer(message)
  }

  closed(): void {
    this.store.changes.listeners.delete(this.listChanged)
    for (const id of [...this.feeds.keys()]) this.unwatch(id)
  }

  private watch(id: string): void {
    try {
      const feed = new Feed(this.store.open(id))
      this.feeds.set(id, feed)
      feed.run.watchers.add(this.pump)
      feed.enqueue(toFrame({ type: 'current', session: id }))
      this.send({ type: 'start', session: id, bytes: feed.run.journal.size })
    } catch (error) {
      this.send({ type: 'unavailable', session: id, error: messageOf(error) })
    }
  }

  private unwatch(id: string): void {
    const feed = this.feeds.get(id)
    if (!feed) return
    this.feeds.delete(id)
    feed.run.watchers.delete(this.pump)
    for (const frame of feed.drain()) this.sendFrame(frame)
  }

  private async answer(message: Extract<ViewerMessage, { request: number }>): Promise<void> {
    const { session, request } = message
    let frame: string
    try {
      if (message.type === 'command') {
        const result = await this.command(session, request, message.command)
        frame = toFrame({ type: 'reply', request, result })
      } else {
        this.manage(message)
        frame = toFrame({ type: 'reply', request })
      }
    } catch (error) {
      frame = toFrame({ type: 'reply', request, error: messageOf(error) })
    }
    const feed = this.feeds.get(session)
    if (!feed) return this.sendFrame(frame)
    feed.enqueue(frame)
    this.pump()
  }

  private command(id: string, request: number, command: Command): Promise<unknown> {
    const { app } = this.store.get(id)
    if (!app) throw new Error('The app of this run is not connected.')
    return app.command(command, (done, total) => {
      if (this.socket.bufferedAmount === 0) this.send({ type: 'progress', request, done, total })
    })
  }

  private manage(message: ViewerMessage & { type: 'update' | 'delete' | 'choose' }): void {
    if (message.type === 'update') {
      const { session, label, pinned } = message
      if (label !== undefined && label.length > MAX_LABEL_LENGTH)
        throw new Error(`A run's name takes at most ${MAX_LABEL_LENGTH} characters.`)
      this.store.update(session, {
        ...(label !== undefined && { label: label.trim() || undefined }),
        ...(pinned !== undefined && { pinned }),
      })
    } else if (message.type === 'choose') this.store.choose(message.session)
    else this.store.delete(message.session)
    this.sendList()
  }

  private readonly listChanged = (): void => {
    this.isListStale = true
    this.pump()
  }

  /** Sends one frame of each feed; `sendFrame` calls it again when those have left. */
  private readonly pump = (): void => {
    if (this.inFlight > 0 || this.socket.readyState !== this.socket.OPEN) return
    if (this.isListStale) this.sendList()
    for (const [session, feed] of this.feeds) {
      try {
        const frame = feed.next()
        if (frame !== undefined) this.sendFrame(frame)
      } catch (cause) {
        const error = `The recording can no longer be read: ${describeDiskError(cause)}.`
        this.send({ type: 'unavailable', session, error })
        this.unwatch(session)
      }
    }
  }

  private sendList(): void {
    const { notice } = this.store
    const sessions = this.store.list()
    const linkNotices = this.linkNotices.list()
    const frame = toFrame({
      type: 'sessions',
      protocol: PROTOCOL_VERSION,
      sessions,
      notice,
      linkNotices,
    })
    if (frame !== this.lastList) this.sendFrame(frame)
    this.lastList = frame
    this.isListStale = false
  }

  private send(message: MessageToViewer): void {
    this.sendFrame(toFrame(message))
  }

  private sendFrame(frame: string): void {
    this.inFlight++
    // The pause lets other sockets have their turn while a long recording is sent.
    this.socket.send(frame, () =>
      setImmediate(() => {
        this.inFlight--
        this.pump()
      }),
    )
  }
}
