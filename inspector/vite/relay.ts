import type { EventEmitter } from 'node:events'
import http, { type IncomingMessage, type ServerResponse } from 'node:http'
import https from 'node:https'
import type { Socket } from 'node:net'
import type { Duplex } from 'node:stream'
import { text } from 'node:stream/consumers'
import { RELAY_PATH } from '../../core/dev-server.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { parseUrl, reachableHosts } from '../server/access/addresses.ts'
import { RELAYED_FOR } from '../server/access/guard.ts'
import { refuseUpgrade } from '../server/sockets/refuse.ts'
import type { Log } from '../server/terminal.ts'
import { relayedHome } from '../server/traces/home.ts'
import type { RelayGuard } from './relay-guard.ts'
import type { SharedInspector } from './shared-inspector.ts'
import { headerLines, interceptUpgrades, type UpgradeHandler } from './upgrades.ts'

const NO_INSPECTOR = 'No inspector runs behind Vite. See what Vite printed.'

/**
 * Carries the sockets of apps from Vite's origin to the inspector. They reach only its socket for
 * apps, never that for viewers: of a request, nothing is passed on but the handshake and the origin
 * of the page's scripts.
 */
export class Relay {
  private readonly inspector: SharedInspector
  private readonly guard: RelayGuard
  private readonly log: Log
  private readonly servers = new Map<EventEmitter, () => void>()
  private readonly sockets = new Set<Duplex>()
  private isClosed = false

  constructor(inspector: SharedInspector, guard: RelayGuard, log: Log) {
    this.inspector = inspector
    this.guard = guard
    this.log = log
  }

  listenOn(server: EventEmitter | null | undefined): void {
    if (!server || this.isClosed || this.servers.has(server)) return
    this.servers.set(server, interceptUpgrades(server, this.takeUpgrade))
  }

  /**
   * In middleware mode the backend's server outlasts a restart, and pages reconnect to it at once.
   */
  takeOverFrom(previous: Relay | undefined): void {
    for (const server of previous?.servers.keys() ?? []) this.listenOn(server)
  }

  /** In middleware mode, the requests for a page's modules show which server Vite is a part of. */
  readonly middleware = (
    request: IncomingMessage,
    response: ServerResponse,
    next: () => void,
  ): void => {
    this.listenOn((request.socket as { server?: EventEmitter }).server)
    this.guard.observe(request)
    if (isForRelay(request)) void this.answerProbe(request, response)
    else next()
  }

  close(): void {
    this.isClosed = true
    for (const stop of this.servers.values()) stop()
    for (const socket of this.sockets) socket.destroy()
  }

  /** A page that failed to connect asks here whether, and when, to try again. */
  private async answerProbe(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const refusal = this.guard.refusal(request)
    const isUp = refusal !== undefined || (await this.inspector.find()) !== undefined
    response.writeHead(isUp ? 200 : 503, {
      'Content-Type': 'application/json',
      'Cache-Control': 'no-store',
      'Access-Control-Allow-Origin': '*',
      'Cross-Origin-Resource-Policy': 'cross-origin',
    })
    response.end(
      JSON.stringify(isUp ? { name: 'redux-retrace', refusal } : { error: NO_INSPECTOR }),
    )
  }

  private readonly takeUpgrade: UpgradeHandler = (request, socket, head) => {
    if (!isForRelay(request)) return false
    this.sockets.add(socket)
    socket.on('error', () => socket.destroy()).on('close', () => this.sockets.delete(socket))
    const refusal = this.guard.refusal(request)
    if (refusal) {
      this.log(refusal)
      refuseUpgrade(socket, 403, refusal)
    } else {
      socket.unshift(head)
      this.passOn(request, socket).catch(() => socket.destroy())
    }
    return true
  }

  private async passOn(request: IncomingMessage, socket: Duplex): Promise<void> {
    const url = await this.inspector.find()
    if (socket.destroyed) return
    if (!url) return refuseUpgrade(socket, 503, NO_INSPECTOR)
    const { headers } = request
    const onward = (url.startsWith('https:') ? https : http).get(url, {
      agent: false,
      headers: {
        Connection: 'Upgrade',
        Upgrade: 'websocket',
        'Sec-WebSocket-Key': headers['sec-websocket-key'] ?? '',
        'Sec-WebSocket-Version': headers['sec-websocket-version'] ?? '',
        [RELAYED_FOR]: homeOf(request),
      },
    })
    const fail = (status: number, reason: string): void => {
      if (socket.destroyed) return
      this.log(`A page could not connect to Retrace at ${new URL(url).origin}: ${reason}`)
      refuseUpgrade(socket, status, reason)
    }
    socket.on('close', () => onward.destroy())
    onward.on('error', (error) => fail(503, messageOf(error)))
    onward.on('response', (response) => {
      const isRefusal = response.headers['content-type']?.startsWith('text/plain')
      void text(response).then(
        (body) => fail(502, isRefusal ? body : `it answered with status ${response.statusCode}.`),
        () => socket.destroy(),
      )
    })
    onward.on('upgrade', ({ rawHeaders }, inspector: Socket, head) => {
      const lines = ['HTTP/1.1 101 Switching Protocols', ...headerLines(rawHeaders), '', '']
      socket.write(lines.join('\r\n'))
      inspector.setNoDelay().unshift(head)
      carry(socket, inspector)
      carry(inspector, socket)
    })
  }
}

/** Whatever origin a caller names, its scripts are read from this server and no other. */
function homeOf({ url = '', headers, socket }: IncomingMessage): string {
  const named = parseUrl(url, 'http://server')?.searchParams.get('scripts') ?? headers.origin
  const origin = parseUrl(named ?? '')?.origin
  const { localAddress, localPort } = socket
  if (!origin || !localAddress) return ''
  const host = reachableHosts(localAddress.replace(/^::ffff:/, '')).local
  return relayedHome(origin, `${'encrypted' in socket ? 'https' : 'http'}://${host}:${localPort}`)
}

/** However `from` ends, `to` is first sent what is on its way, such as the reason for a close. */
function carry(from: Duplex, to: Duplex): void {
  from.pipe(to)
  from.on('error', () => from.destroy())
  from.on('close', () => to.end(() => to.destroy()))
}

/** What stands before the last part depends on `base`, and on where a backend has mounted Vite. */
function isForRelay({ url = '' }: IncomingMessage): boolean {
  return url.split('?')[0]!.endsWith(`/${RELAY_PATH}`)
}
