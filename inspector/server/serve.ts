import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { resolve } from 'node:path'
import { DEFAULT_PORT } from '../../core/protocol.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { isLoopback, reachableHosts } from './access/addresses.ts'
import { Guard } from './access/guard.ts'
import { recordToken } from './access/tokens.ts'
import type { Context } from './context.ts'
import { answerRequest } from './http/router.ts'
import type { Limits } from './limits.ts'
import type { Inspector, InspectorOptions } from './options.ts'
import { retentionOf } from './runs/retention.ts'
import { RunStore } from './runs/run-store.ts'
import { acceptSockets } from './sockets/accept.ts'
import { LinkNotices } from './sockets/link-notices.ts'
import { defaultDirectory, Directory } from './storage/directory.ts'
import { terminalLog } from './terminal.ts'
import { Traces } from './traces/traces.ts'

export async function serve(options: InspectorOptions, limits: Limits): Promise<Inspector> {
  const host = options.host || '127.0.0.1'
  const token = options.token || (isLoopback(host) ? undefined : randomBytes(16).toString('hex'))
  const log = terminalLog(options.log)
  const guard = new Guard({ ...options, token })
  const retention = retentionOf(options, limits)

  // By default Node cuts off an upload after five minutes, which a large file may need on a slow link.
  const server = createServer({ requestTimeout: 0, headersTimeout: 60_000 })
  const address = await listen(server, options.port ?? DEFAULT_PORT, host)
  server.on('error', (error) => log(`The Retrace server had an error: ${error.message}`))

  const directory =
    options.save === false ? undefined : new Directory(resolve(options.dir ?? defaultDirectory()))
  const store = new RunStore({ directory, retention, limits, log })
  const root = resolve(options.root ?? '.')
  const traces = new Traces(store, guard, root)
  const linkNotices = new LinkNotices(limits.noticeMs, () => store.changes.soon())
  const context: Context = { store, guard, traces, linkNotices, limits, log, root }
  server.on('request', (request, response) => void answerRequest(request, response, context))
  const closeSockets = acceptSockets(server, context)

  const { local, remote } = reachableHosts(address.address)
  const origin = (scheme: string, name: string): string => `${scheme}://${name}:${address.port}`
  const url = origin('http', local) + (token ? `/?token=${encodeURIComponent(token)}` : '')
  const appUrl = (name: string): string =>
    origin('ws', name) + (token ? `/?token=${recordToken(token)}` : '')
  if (token) {
    log(
      'An app that connects to this port needs this token, which can only record. Paste the line with the address that it can reach:',
    )
    for (const name of new Set([local, ...remote])) log(`  retrace({ url: '${appUrl(name)}' })`)
  }

  let closing: Promise<void> | undefined
  const close = async (): Promise<void> => {
    const closed = new Promise((done) => server.close(done))
    await closeSockets()
    server.closeAllConnections()
    traces.close()
    store.close()
    await closed
  }
  return { url, appUrl: appUrl(local), close: () => (closing ??= close()) }
}

async function listen(server: Server, port: number, host: string): Promise<AddressInfo> {
  try {
    await once(server.listen(port, host), 'listening')
    return server.address() as AddressInfo
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException
    const message =
      code === 'EADDRINUSE'
        ? `Port ${port} is taken. Stop what listens there, or choose another with --port.`
        : `Cannot listen on ${host}, port ${port}: ${messageOf(cause)}`
    throw Object.assign(new Error(message, { cause }), { code })
  }
}
