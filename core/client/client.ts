import {
  type Command,
  fromFrame,
  type Jumped,
  type LinkNotice,
  type MessageToViewer,
  PROTOCOL_VERSION,
  type RunSummary,
  toFrame,
  type ViewerMessage,
} from '../protocol.ts'
import type { Recording } from '../recording/recording.ts'
import { deltaIfFolded, deltaToEntry } from './delta.ts'
import { isFoldedReply, patchToEntry } from './folded-jump.ts'
import { RunReader, type WatchedRun } from './run-reader.ts'

export type { WatchedRun }

export type OnProgress = (done: number, total: number) => void

export type ClientChange =
  /** `connected`, `sessions` or a notice changed. */
  | { type: 'sessions' }
  /** A watched run changed. */
  | { type: 'session'; session: string }

interface Pending {
  resolve: (result: unknown) => void
  reject: (error: Error) => void
  onProgress: OnProgress | undefined
}

/**
 * The viewer's side of the protocol. Its owner opens a socket to `VIEWER_PATH`, passes each frame
 * to `receive` and calls `disconnected` when the socket closes. One client outlives many sockets:
 * on the next one it watches the same runs again.
 */
export class InspectorClient {
  /** True from the server's first message until `disconnected`. */
  connected = false
  /** Newest first. Replaced on each change, and kept while the connection is lost. */
  sessions: RunSummary[] = []
  /** What the server wants the user to know, such as why it cannot save. */
  notice: string | undefined
  /** What goes wrong, or is slow, between the server and its apps. */
  linkNotices: LinkNotice[] = []
  private readonly send: (frame: string) => void
  private readonly readers = new Map<string, RunReader>()
  private readonly pending = new Map<number, Pending>()
  private readonly listeners = new Set<(change: ClientChange) => void>()
  private lastRequest = 0
  /** Why the last connection ended, until there is another. */
  private lost: string | undefined

  constructor(send: (frame: string) => void) {
    this.send = send
  }

  /** The listener runs after each frame; one that draws should wait for an animation frame. */
  subscribe(listener: (change: ClientChange) => void): () => void {
    this.listeners.add(listener)
    return () => void this.listeners.delete(listener)
  }

  receive(frame: string): void {
    const { message: unchecked, records } = fromFrame(frame)
    const message = unchecked as MessageToViewer
    if (message.type === 'sessions') return this.list(message)
    if (message.type === 'reply' || message.type === 'progress') return this.answer(message)

    const reader = this.readers.get(message.session)
    if (!reader) return
    if (message.type === 'start') reader.start(message.bytes)
    else if (message.type === 'records') reader.read(records)
    else if (message.type === 'current') reader.catchUp()
    else if (message.type === 'unavailable') reader.fail(message.error)
    this.notify({ type: 'session', session: message.session })
  }

  /** Rejects all that waits for the server. What was read stays. */
  disconnected(reason?: string): void {
    this.connected = false
    this.lost = reason || 'The connection to the Retrace server was lost.'
    for (const { reject } of this.pending.values()) reject(new Error(this.lost))
    this.pending.clear()
    this.notify({ type: 'sessions' })
  }

  /** The runs, once the server has listed them. */
  async listed(): Promise<RunSummary[]> {
    await this.until(() => this.connected)
    return this.sessions
  }

  /** Starts to follow a run, unless that is under way. */
  watch(session: string): WatchedRun {
    let reader = this.readers.get(session)
    if (!reader) {
      this.readers.set(session, (reader = new RunReader(session)))
      this.post({ type: 'watch', session })
    }
    return reader
  }

  watched(session: string): WatchedRun | undefined {
    return this.readers.get(session)
  }

  unwatch(session: string): void {
    if (!this.readers.delete(session)) return
    this.post({ type: 'unwatch', session })
    this.notify({ type: 'session', session })
  }

  /** Watches a run and waits for all that it has so far. The recording goes on growing. */
  async load(session: string): Promise<Recording> {
    const watched = this.watch(session)
    const isDropped = (): boolean => this.readers.get(session) !== watched
    await this.until(() => watched.loaded || watched.error !== undefined || isDropped())
    if (watched.error !== undefined) throw new Error(watched.error)
    if (!watched.loaded) throw new Error('The run was closed before it had loaded.')
    return watched.recording!
  }

  /**
   * Resolves with the app's result, or rejects with its error. If the run is watched, the
   * records that the command caused have been read by then.
   */
  command(session: string, command: Command, onProgress?: OnProgress): Promise<unknown> {
    return this.request((request) => ({ type: 'command', session, request, command }), onProgress)
  }

  /**
   * `null` returns to the latest state. `sentBack` says that the app no longer had the entry, so
   * it now shows a state rebuilt from the recording.
   */
  async jump(session: string, id: number | null): Promise<{ sentBack: boolean } & Jumped> {
    const history = this.watched(session)?.recording?.history
    const known = history && id !== null ? deltaIfFolded(history, id) : undefined
    let result = await this.command(session, { type: 'jump', id, delta: known })
    const sentBack = isFoldedReply(result) || (!!known && !result)
    if (id !== null && isFoldedReply(result) && result.foldedInto !== known?.from) {
      const delta = deltaToEntry((await this.load(session)).history, result.foldedInto, id)
      if (delta) result = await this.command(session, { type: 'jump', id, delta })
    }
    // A busy app may fold further entries while the patch is on its way.
    while (id !== null && isFoldedReply(result)) {
      const { foldedInto } = result
      const patch = patchToEntry((await this.load(session)).history, id)
      result = await this.command(session, { type: 'jump', id, patch })
      if (isFoldedReply(result) && result.foldedInto === foldedInto)
        throw new Error(`The app did not take the state of entry ${id}.`)
    }
    return { sentBack, rebuilt: (result as Jumped | undefined)?.rebuilt }
  }

  /** An empty label removes the run's name. */
  async update(session: string, changes: { label?: string; pinned?: boolean }): Promise<void> {
    await this.request((request) => ({ type: 'update', session, request, ...changes }))
  }

  /** Makes the run's store the default one of its app, for every window and command. */
  async choose(session: string): Promise<void> {
    await this.request((request) => ({ type: 'choose', session, request }))
  }

  async delete(session: string): Promise<void> {
    await this.request((request) => ({ type: 'delete', session, request }))
    this.unwatch(session)
  }

  private list(message: MessageToViewer & { type: 'sessions' }): void {
    if (message.protocol !== PROTOCOL_VERSION) {
      this.notice = `The server speaks protocol ${message.protocol} and this Retrace ${PROTOCOL_VERSION}. Use one version of redux-retrace for both.`
      return this.disconnected(this.notice)
    }
    this.sessions = message.sessions
    this.notice = message.notice
    this.linkNotices = message.linkNotices ?? []
    if (!this.connected) {
      this.connected = true
      this.lost = undefined
      for (const session of this.readers.keys()) this.post({ type: 'watch', session })
    }
    this.notify({ type: 'sessions' })
  }

  private answer(message: MessageToViewer & { type: 'reply' | 'progress' }): void {
    const pending = this.pending.get(message.request)
    if (message.type === 'progress') return pending?.onProgress?.(message.done, message.total)
    this.pending.delete(message.request)
    if (message.error === undefined) pending?.resolve(message.result)
    else pending?.reject(new Error(message.error))
  }

  private async request(
    write: (request: number) => ViewerMessage,
    onProgress?: OnProgress,
  ): Promise<unknown> {
    if (!this.connected) throw new Error(this.lost ?? 'Not connected to the Retrace server.')
    return new Promise((resolve, reject) => {
      this.pending.set(++this.lastRequest, { resolve, reject, onProgress })
      this.post(write(this.lastRequest))
    })
  }

  private until(holds: () => boolean): Promise<void> {
    return new Promise((resolve, reject) => {
      const check = (): void => {
        if (holds()) resolve()
        else if (this.lost !== undefined) reject(new Error(this.lost))
        else return
        unsubscribe()
      }
      const unsubscribe = this.subscribe(check)
      check()
    })
  }

  private post(message: ViewerMessage): void {
    if (this.connected) this.send(toFrame(message))
  }

  private notify(change: ClientChange): void {
    for (const listener of [...this.listeners]) listener(change)
  }
}
