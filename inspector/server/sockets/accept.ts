import type { IncomingMessage, Server } from 'node:http'
import type { Duplex } from 'node:stream'
import { type WebSocket, WebSocketServer } from 'ws'
import { VIEWER_PATH } from '../../../core/protocol.ts'
import type { Refusal } from '../access/guard.ts'
import { type Context, reportRefusal } from '../context.ts'
import { RemoteRefusals } from '../remote/refusals.ts'
import { RemotePeer } from '../remote/remote-peer.ts'
import { AgentPeer } from './agent-peer.ts'
import { AgentSocket } from './agent-socket.ts'
import { connectPeer } from './peer.ts'
import { refuseUpgrade } from './refuse.ts'
import { ViewerPeer } from './viewer-peer.ts'

const CLOSE_GOING_AWAY = 1001
const CLOSE_WAIT_MS = 500

/** Takes the server's WebSocket upgrades. The function that it returns closes all sockets. */
export function acceptSockets(server: Server, context: Context): () => Promise<void> {
  const { guard, limits } = context
  const sockets = new WebSocketServer({ noServer: true, maxPayload: limits.messageBytes })
  const remoteRefusals = new RemoteRefusals(context)
  const refusalIfFull = (): Refusal | undefined =>
    sockets.clients.size < limits.sockets
      ? undefined
      : { status: 503, reason: `Refused a connection: the limit of ${limits.sockets} is reached.` }

  server.on('upgrade', (request: IncomingMessage, stream: Duplex, head: Buffer) => {
    stream.on('error', () => stream.destroy())
    const path = request.url?.split('?')[0]
    const isRemote = path === '/socketcluster/' || path === '/socketcluster'
    const role = path === VIEWER_PATH ? 'viewer' : isRemote ? 'remote' : 'app'
    if (isRemote) remoteRefusals.noteRequest(request)
    const refusal = guard.refusal(request, role) ?? refusalIfFull()
    if (refusal) {
      if (isRemote) return remoteRefusals.refuse(request, stream, refusal)
      reportRefusal(context, refusal.reason, role)
      return refuseUpgrade(stream, refusal.status, refusal.reason)
    }
    if (role === 'app' && path !== '/')
      return refuseUpgrade(stream, 404, 'Apps connect to / on this port.')

    sockets.handleUpgrade(request, stream, head, (socket) => {
      if (path === VIEWER_PATH) {
        // A window may be busy for long and costs nothing meanwhile, so only TCP checks on it.
        request.socket.setKeepAlive(true, limits.heartbeatMs)
        return connectPeer(socket, new ViewerPeer(socket, context), 'a viewer', context)
      }
      dropWhenSilent(socket, stream, limits.heartbeatMs)
      if (isRemote)
        return connectPeer(socket, new RemotePeer(socket, context), 'a remote client', context)
      connectPeer(
        socket,
        new AgentPeer(new AgentSocket(socket, stream), guard.callerOf(request), context),
        'an app',
        context,
      )
    })
  })

  return async () => {
    sockets.close()
    remoteRefusals.close()
    await Promise.all([...sockets.clients].map(closeSocket))
  }
}

/** A laptop that went to sleep leaves a socket that looks open. */
function dropWhenSilent(socket: WebSocket, stream: Duplex, intervalMs: number): void {
  let missed = 0
  stream.on('data', () => (missed = 0))
  const timer = setInterval(() => (++missed > 2 ? socket.terminate() : socket.ping()), intervalMs)
  socket.on('close', () => clearInterval(timer))
}

function closeSocket(socket: WebSocket): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => socket.terminate(), CLOSE_WAIT_MS)
    socket.on('close', () => resolve(clearTimeout(timer)))
    socket.close(CLOSE_GOING_AWAY, 'The Retrace server was stopped.')
  })
}
