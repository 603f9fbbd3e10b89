import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import { WebSocketServer } from 'ws'
import { CLOSE_REFUSED } from '../../../core/protocol.ts'
import type { Refusal } from '../access/guard.ts'
import { type Context, reportRefusal } from '../context.ts'
import { refuseUpgrade } from '../sockets/refuse.ts'

const HANDSHAKE_BYTES = 4096
const HANDSHAKE_MS = 5000
/** A browser that has a token comes back with it sooner than this. */
const ANSWER_MS = 2000
const MAX_ASKED = 100

/** Turns `@redux-devtools/remote` away so that its user learns why. */
export class RemoteRefusals {
  private readonly sockets = new WebSocketServer({ noServer: true, maxPayload: HANDSHAKE_BYTES })
  /** The pages that were asked for a token, each with the timer that reports it as missing. */
  private readonly asked = new Map<string, NodeJS.Timeout>()
  private readonly context: Context

  constructor(context: Context) {
    this.context = context
  }

  /** Call it with each request of the client, before that is judged. */
  noteRequest(request: IncomingMessage): void {
    if (request.headers.authorization === undefined) return
    clearTimeout(this.asked.get(pageOf(request)))
    this.asked.delete(pageOf(request))
  }

  refuse(request: IncomingMessage, stream: Duplex, head: Buffer, refusal: Refusal): void {
    const { status, reason } = refusal
    const { authorization, origin, 'user-agent': agent = '' } = request.headers
    if (status === 401 && authorization === undefined && agent.startsWith('Mozilla/'))
      return this.askForToken(request, stream, reason)
    reportRefusal(this.context, reason, 'remote')
    // A page of another site gets no socket at all.
    if (status === 403 && origin !== undefined) refuseUpgrade(stream, status, reason)
    else this.failHandshake(request, stream, head, reason)
  }

  close(): void {
    for (const timer of this.asked.values()) clearTimeout(timer)
    for (const socket of this.sockets.clients) socket.terminate()
  }

  /** A browser sends the token of `TOKEN@host` only when it is asked, so this is no fault yet. */
  private askForToken(request: IncomingMessage, stream: Duplex, reason: string): void {
    refuseUpgrade(stream, 401, reason, ['WWW-Authenticate: Basic realm="Retrace"'])
    const page = pageOf(request)
    if (this.asked.has(page) || this.asked.size >= MAX_ASKED) return
    const report = (): void => {
      this.asked.delete(page)
      reportRefusal(this.context, reason, 'remote')
    }
    this.asked.set(page, setTimeout(report, ANSWER_MS))
  }

  /**
   * The client prints "Socket hung up" for any HTTP error, but it does print the error of its
   * SocketCluster handshake. So it gets a socket for that one answer; nothing that it sends is read.
   */
  private failHandshake(
    request: IncomingMessage,
    stream: Duplex,
    head: Buffer,
    reason: string,
  ): void {
    this.sockets.handleUpgrade(request, stream, head, (socket) => {
      const timer = setTimeout(() => socket.terminate(), HANDSHAKE_MS)
      socket.on('error', () => socket.terminate())
      socket.on('close', () => clearTimeout(timer))
      socket.once('message', () => {
        // The handshake is a socket's first call, and so has the number 1.
        const error = { name: 'RetraceError', message: reason }
        socket.send(JSON.stringify({ rid: 1, error }))
        socket.close(CLOSE_REFUSED)
      })
    })
  }
}

function pageOf({ socket, headers }: IncomingMessage): string {
  return `${socket.remoteAddress} ${headers.origin}`
}
