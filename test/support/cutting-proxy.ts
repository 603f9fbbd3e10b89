import { once } from 'node:events'
import { connect, createServer, type Socket } from 'node:net'
import { onTestFinished } from 'vitest'

/** Passes connections on to a port of this machine, and cuts them on request. */
export async function startCuttingProxy(port: number) {
  const sockets = new Set<Socket>()
  const proxy = createServer({ noDelay: true }, (app) => {
    const server = connect({ port, host: '127.0.0.1', noDelay: true })
    for (const socket of [app, server]) sockets.add(socket.on('error', () => {}))
    app.pipe(server).pipe(app)
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  const cut = () => {
    for (const socket of sockets) socket.destroy()
    sockets.clear()
  }
  onTestFinished(() => void [proxy.close(), cut()])
  return { url: `ws://127.0.0.1:${(proxy.address() as any).port}`, cut }
}
