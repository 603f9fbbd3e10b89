import type { IncomingMessage } from 'node:http'
import { connect, isIP } from 'node:net'
import { text } from 'node:stream/consumers'
import { connect as connectSecurely } from 'node:tls'
import NodeSocket from 'ws'
import {
  type Failure,
  failureOfClose,
  isGatewayError,
  type Socket,
  type SocketEvents,
} from './transport.ts'

const ABSENT = new Set(['ECONNREFUSED', 'ECONNRESET', 'EPIPE'])
const MAX_CAUSE_LENGTH = 500
const LOOPBACK = /^(127\.|::1$)/

/** No HTTP request is made until a server has answered, so an app's request mocks see none. */
export function openSocket(url: string, events: SocketEvents): Socket {
  const { protocol, hostname, port } = new URL(url)
  const host = hostname.replace(/^\[|\]$/g, '')
  const isSecure = protocol === 'wss:'
  const stream = isSecure
    ? connectSecurely({ host, port: Number(port || 443), servername: isIP(host) ? '' : host })
    : connect({ host, port: Number(port || 80) })
  let socket: NodeSocket | undefined
  let isOpen = false
  let isClosed = false

  const close = (): void => {
    isClosed = true
    stream.destroy()
  }
  const fail = (failure: Failure): void => {
    if (isClosed) return
    close()
    events.failed(failure)
  }
  // Once the socket is open, its `close` event tells more.
  const failToOpen = ({ code = '', message }: NodeJS.ErrnoException): void => {
    if (!isOpen) fail(ABSENT.has(code) ? { kind: 'absent' } : { kind: 'blocked', cause: message })
  }

  stream.unref().on('error', failToOpen)
  stream.once(isSecure ? 'secureConnect' : 'connect', () => {
    socket = new NodeSocket(url, {
      perMessageDeflate: false,
      maxPayload: 0,
      createConnection: () => stream,
      // Masking guards the proxies of a network against a page's script. With a mask of zeros ws
      // leaves it out, which saves a pass over every byte.
      ...(LOOPBACK.test(stream.remoteAddress ?? '') && { generateMask: (mask) => mask.fill(0) }),
    })
      .on('open', () => {
        isOpen = true
        if (!isClosed) events.opened()
      })
      .on('message', (data) => isClosed || events.received(String(data)))
      .on('unexpected-response', (_request, response) => void failureOf(response).then(fail))
      .on('error', failToOpen)
      .on('close', (code, reason) => fail(failureOfClose(code, String(reason))))
  })

  return {
    backlog: () => socket?.bufferedAmount ?? 0,
    send: (frame) => void (socket?.readyState === NodeSocket.OPEN && socket.send(frame)),
    hold: (isHeld) => void (isHeld ? stream.ref() : stream.unref()),
    close,
  }
}

async function failureOf(response: IncomingMessage): Promise<Failure> {
  const { statusCode = 0, headers } = response
  const isText = headers['content-type']?.startsWith('text/plain')
  const body = isText ? (await text(response).catch(() => '')).slice(0, MAX_CAUSE_LENGTH) : ''
  if (body.startsWith('Refused ')) return { kind: 'refused', cause: body }
  if (isGatewayError(statusCode)) return { kind: 'absent' }
  const cause = `the server there answers with HTTP ${statusCode}, not with a WebSocket. ${body}`
  return { kind: 'blocked', cause: cause.trim() }
}

/** Why nothing may have answered though an inspector runs. Only a browser has such a reason. */
export async function suspectedBlock(): Promise<string | undefined> {
  return undefined
}

export function onAppEnd(end: () => void, _resume: () => void): void {
  process.on('exit', end)
}

/** After `process.exit()`, not even a microtask runs. */
export function whileAppEnds(work: () => void): void {
  work()
}

export function beforeAppEnd(linger: () => void): void {
  process.on('beforeExit', linger)
}

export function appLocation(): string | undefined {
  return process.cwd()
}
