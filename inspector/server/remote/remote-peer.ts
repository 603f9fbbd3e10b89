import { randomUUID } from 'node:crypto'
import type { WebSocket } from 'ws'
import { expect, isFields } from '../../../core/values/expect.ts'
import type { Context } from '../context.ts'
import { parseJson } from '../sockets/messages.ts'
import type { Peer } from '../sockets/peer.ts'
import { RemoteApp } from './remote-app.ts'

const PING_MS = 8000
/** SocketCluster's two protocol versions. A client ignores the other's ping. */
const PINGS = ['', '#1']
const PONGS = ['', '#2']

/** Speaks as much SocketCluster as `@redux-devtools/remote` needs. */
export class RemotePeer implements Peer {
  readonly isApp = true
  private readonly socket: WebSocket
  private readonly app: RemoteApp
  private readonly pinger: NodeJS.Timeout

  constructor(socket: WebSocket, { store }: Context) {
    this.socket = socket
    this.app = new RemoteApp(store, (data) => this.publish(data))
    this.pinger = setInterval(() => PINGS.forEach((ping) => socket.send(ping)), PING_MS)
  }

  receive(frame: Buffer): void {
    if (frame.length <= 2 && PONGS.includes(frame.toString())) return
    const message = parseJson(frame)
    expect(isFields(message), 'a SocketCluster event')
    const { event, data, cid } = message
    const reply = (answer?: unknown): void => {
      if (cid !== undefined) this.socket.send(JSON.stringify({ rid: cid, data: answer }))
    }
    if (event === '#handshake')
      return reply({ id: randomUUID(), pingTimeout: 3 * PING_MS, isAuthenticated: false })
    if (event === 'login') return reply('respond')
    reply()
    if (event === '#subscribe') this.publish({ type: 'START' })
    if ((event === 'log' || event === 'log-noid') && isFields(data)) this.app.receive(data)
  }

  closed(): void {
    clearInterval(this.pinger)
    this.app.close()
  }

  private publish(data: unknown): void {
    this.socket.send(JSON.stringify({ event: '#publish', data: { channel: 'respond', data } }))
  }
}
