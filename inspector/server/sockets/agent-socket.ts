import type { Duplex } from 'node:stream'
import { StringDecoder } from 'node:string_decoder'
import type { WebSocket } from 'ws'
import { type MessageToAgent, toFrame } from '../../../core/protocol.ts'

/** A record or message that takes longer than this to arrive is shown as on its way. */
export const SLOW_MS = 700
const PART_BYTES = 4096

/**
 * An app gives up a connection on which it hears nothing for some seconds, and it hears only whole
 * messages. This keeps it hearing while a long message crosses a slow link, in either direction.
 */
export class AgentSocket {
  /** Whether the app can put a message together from parts. */
  takesParts = false
  /** Told from time to time how much has come of a message that is slow to arrive. */
  onSlowMessage: (bytes: number) => void = () => {}
  private readonly socket: WebSocket
  /** The message that has yet to end. */
  private arriving: { bytes: number; since: number } | undefined
  private sentAt = 0

  constructor(socket: WebSocket, stream: Duplex) {
    this.socket = socket
    // ws reads a chunk between these two listeners, and tells there of the messages that it ends.
    stream.prependListener('data', (chunk: Buffer) => {
      this.arriving ??= { bytes: 0, since: Date.now() }
      this.arriving.bytes += chunk.length
    })
    stream.on('data', () => this.acknowledgeBytes())
    for (const event of ['message', 'ping', 'pong'])
      socket.on(event, () => (this.arriving = undefined))
  }

  send(message: MessageToAgent): void {
    this.sentAt = Date.now()
    const frame = toFrame(message)
    if (!this.takesParts || frame.length <= PART_BYTES) return this.socket.send(frame)
    const bytes = Buffer.from(frame)
    const decoder = new StringDecoder()
    for (let start = 0; start < bytes.length; start += PART_BYTES) {
      const end = start + PART_BYTES
      const text = decoder.write(bytes.subarray(start, end))
      this.socket.send(toFrame({ type: 'part', isLast: end >= bytes.length }, text))
    }
  }

  private acknowledgeBytes(): void {
    const { arriving } = this
    if (!arriving || Date.now() - this.sentAt < SLOW_MS) return
    this.send({ type: 'receiving' })
    if (Date.now() - arriving.since >= SLOW_MS) this.onSlowMessage(arriving.bytes)
  }
}
