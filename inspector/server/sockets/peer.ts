import type { WebSocket } from 'ws'
import { CLOSE_REFUSED } from '../../../core/protocol.ts'
import { expect } from '../../../core/values/expect.ts'
import { messageOf } from '../../../core/values/opaque.ts'
import type { Context } from '../context.ts'
import { megabytes } from '../limits.ts'
import { JournalLost } from '../storage/journal.ts'

const CLOSE_TRY_AGAIN = 1013
const MAX_REASON_BYTES = 123

/** One of the protocols that the server speaks, for the length of one socket. */
export interface Peer {
  /** An app's faults are shown in the windows too, as someone may be waiting for its run. */
  readonly isApp?: boolean
  /** An error closes this socket, and its message becomes the reason. */
  receive(frame: Buffer): void
  closed(): void
}

export function connectPeer(socket: WebSocket, peer: Peer, who: string, context: Context): void {
  const { limits, log, linkNotices } = context
  const report = (reason: string): void => {
    const text = `Closed the connection of ${who}: ${reason}`
    log(text)
    if (peer.isApp) linkNotices.warn(text)
  }
  let ended = false
  // A peer that misbehaves may never answer the close frame, so its end is not waited for.
  const end = (): void => {
    if (!ended) peer.closed()
    ended = true
  }
  socket.on('message', (frame: Buffer, isBinary) => {
    if (ended) return
    try {
      expect(!isBinary, 'text, not a binary frame')
      // Each message may earn an answer, and those must not pile up without end.
      expect(socket.bufferedAmount <= 2 * limits.messageBytes, 'the answers to be read')
      peer.receive(frame)
    } catch (error) {
      const reason = messageOf(error)
      report(reason)
      // An app that connects again sends its state anew, which mends a lost file.
      socket.close(error instanceof JournalLost ? CLOSE_TRY_AGAIN : CLOSE_REFUSED, clip(reason))
      end()
    }
  })
  // ws closes the socket itself after these.
  socket.on('error', (error: NodeJS.ErrnoException) => {
    const reason =
      error.code === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH'
        ? `a message is larger than the limit of ${megabytes(limits.messageBytes)}`
        : error.message
    report(reason)
    end()
  })
  socket.on('close', end)
}

function clip(reason: string): string {
  const { read } = new TextEncoder().encodeInto(reason, new Uint8Array(MAX_REASON_BYTES))
  return reason.slice(0, read)
}
