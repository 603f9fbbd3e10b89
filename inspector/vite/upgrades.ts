import type { EventEmitter } from 'node:events'
import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'

/** Returns whether it took the socket. */
export type UpgradeHandler = (request: IncomingMessage, socket: Duplex, head: Buffer) => boolean

const HANDLERS = Symbol.for('redux-retrace.upgrade-handlers')

type Server = EventEmitter & { [HANDLERS]?: Set<UpgradeHandler> }

/**
 * Lets a handler take upgrades before the server's listeners see them, since a proxy or an app's
 * own WebSocket server may answer every path. Returns the function that ends this.
 */
export function interceptUpgrades(server: Server, handler: UpgradeHandler): () => void {
  const handlers = (server[HANDLERS] ??= intercept(server))
  handlers.add(handler)
  return () => void handlers.delete(handler)
}

function intercept(server: Server): Set<UpgradeHandler> {
  const handlers = new Set<UpgradeHandler>()
  const emit = server.emit.bind(server)
  server.emit = (event: string | symbol, ...args: unknown[]) => {
    const upgrade = args as Parameters<UpgradeHandler>
    if (event === 'upgrade' && [...handlers].some((handler) => handler(...upgrade))) return true
    return emit(event, ...args)
  }
  // Node tells of upgrades only if something listens. Otherwise it takes them as plain requests,
  // and so it must stay for all but ours.
  server.on('upgrade', (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    if (server.listenerCount('upgrade') > 1) return
    socket.unshift(Buffer.concat([headWithoutUpgrade(request), head]))
    emit('encrypted' in socket ? 'secureConnection' : 'connection', socket)
  })
  return handlers
}

function headWithoutUpgrade({ method, url, httpVersion, rawHeaders }: IncomingMessage): Buffer {
  // It takes both "Upgrade" and "Connection: upgrade" to make an upgrade.
  const lines = headerLines(rawHeaders).filter((line) => !/^connection:/i.test(line))
  const start = `${method} ${url} HTTP/${httpVersion}`
  return Buffer.from([start, ...lines, 'Connection: close', '', ''].join('\r\n'), 'latin1')
}

export function headerLines(rawHeaders: string[]): string[] {
  return rawHeaders.flatMap((name, index) =>
    index % 2 === 0 ? [`${name}: ${rawHeaders[index + 1]}`] : [],
  )
}
