import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import type { Refusal } from '../access/guard.ts'
import { type Context, reportRefusal } from '../context.ts'
import { refuseUpgrade } from '../sockets/refuse.ts'

/** A browser that has a token comes back with it sooner than this. */
const ANSWER_MS = 2000
const MAX_ASKED = 100

/** Turns `@redux-devtools/remote` away and says why in the terminal and the window. */
export class RemoteRefusals {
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

  refuse(request: IncomingMessage, stream: Duplex, refusal: Refusal): void {
    const { status, reason } = refusal
    const { authorization, 'user-agent': agent = '' } = request.headers
    if (status === 401 && authorization === undefined && agent.startsWith('Mozilla/'))
      return this.askForToken(request, stream, reason)
    reportRefusal(this.context, reason, 'remote')
    refuseUpgrade(stream, status, reason)
  }

  close(): void {
    for (const timer of this.asked.values()) clearTimeout(timer)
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
}

function pageOf({ socket, headers }: IncomingMessage): string {
  return `${socket.remoteAddress} ${headers.origin}`
}
