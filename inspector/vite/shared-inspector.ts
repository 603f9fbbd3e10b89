import { DEFAULT_HOST, DEFAULT_PORT } from '../../core/protocol.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { isIpAddress, isLoopback, reachableHosts } from '../server/access/addresses.ts'
import { looksLikeRecordToken } from '../server/access/tokens.ts'
import { type Inspector, startInspector } from '../server/index.ts'
import { endpoint, isRetraceAt } from '../sources/server.ts'
import { type ServerOptions, withOptionNames } from './options.ts'

const WATCH_MS = 1000

interface Logger {
  warn(line: string): void
  error(line: string): void
}

/**
 * The inspectors, by their options. It is a global since a restart of Vite may load this module
 * anew.
 */
const inUse: Map<string, SharedInspector> = ((
  globalThis as Record<symbol, Map<string, SharedInspector> | undefined>
)[Symbol.for('redux-retrace.inspectors')] ??= new Map())

/**
 * The inspector behind one or more dev servers. It runs in this process, or in another one, whose
 * place this process takes when that ends. A restart of Vite configures the new server before it
 * closes the old, so the inspector has a user throughout.
 */
export class SharedInspector {
  /** The window's address, as of the last look. */
  url: string | undefined
  private readonly key: string
  private readonly options: ServerOptions
  private readonly users = new Set<{ logger: Logger }>()
  private own: Inspector | undefined
  private looking: Promise<string | undefined> | undefined
  private timer: NodeJS.Timeout | undefined
  private lastError: string | undefined

  /** Nothing starts before the first `find`. */
  static use(
    options: ServerOptions,
    logger: Logger,
  ): { inspector: SharedInspector; release: () => Promise<void> } {
    const key = JSON.stringify(options)
    const inspector = inUse.get(key) ?? new SharedInspector(key, options)
    inUse.set(key, inspector)
    const user = { logger }
    inspector.users.add(user)
    let released: Promise<void> | undefined
    return { inspector, release: () => (released ??= inspector.release(user)) }
  }

  private constructor(key: string, options: ServerOptions) {
    this.key = key
    this.options = options
  }

  /** The window's address. Starts an inspector if none is there; undefined if that fails. */
  async find(): Promise<string | undefined> {
    if (this.users.size === 0) return undefined
    if (this.own) return this.own.url
    return (this.looking ??= this.look().finally(() => (this.looking = undefined)))
  }

  private get logger(): Logger | undefined {
    return [...this.users].at(-1)?.logger
  }

  private async look(): Promise<string | undefined> {
    clearTimeout(this.timer)
    const wasThere = this.url !== undefined
    try {
      this.url = await this.startOrReuse()
      this.lastError = undefined
    } catch (error) {
      this.url = undefined
      // If one was there at the last look, it may just be closing, and the next look will succeed.
      if (!wasThere) this.report(withOptionNames(messageOf(error)))
    }
    if (!this.own) this.timer = setTimeout(() => void this.find(), WATCH_MS).unref()
    return this.url
  }

  private async startOrReuse(): Promise<string> {
    const address = addressOf(this.options)
    const url = address.href.replace(/\/$/, '')
    if (this.options.url && !canStartAt(address)) return url
    try {
      this.own = await startInspector({
        ...this.options,
        port: Number(address.port || 80),
        token: address.searchParams.get('token') ?? undefined,
        log: (line) => this.logger?.warn(withOptionNames(line)),
      })
      return this.own.url
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error
      if (await isRetraceAt(url)) return url
      if (!(await asksForToken(url))) throw error
      const fault = address.searchParams.has('token') ? 'another token' : 'its token'
      throw new Error(
        `the server on port ${address.port} wants ${fault}. If it is Retrace, start Vite with that token in RETRACE_TOKEN.`,
        { cause: error },
      )
    }
  }

  private report(message: string): void {
    if (message !== this.lastError) this.logger?.error(`Retrace did not start: ${message}`)
    this.lastError = message
  }

  private async release(user: { logger: Logger }): Promise<void> {
    this.users.delete(user)
    if (this.users.size > 0) return
    inUse.delete(this.key)
    await this.looking
    clearTimeout(this.timer)
    if (!this.own) return
    await this.own.close()
    // After a restart with other options, the new server waits for this port.
    const waiting = [...inUse.values()].filter(({ timer }) => timer)
    await Promise.all(waiting.map((it) => Promise.resolve(it.looking).then(() => it.find())))
  }
}

function addressOf({ url, host, port = DEFAULT_PORT, token }: ServerOptions): URL {
  const name = host && isIpAddress(host) ? reachableHosts(host).local : host || DEFAULT_HOST
  const address = endpoint(url ?? `http://${name}:${port}`, '/')
  if (token) address.searchParams.set('token', token)
  return address
}

/** An address with TLS or without a port is a proxy's, and a record token is another server's. */
function canStartAt({ protocol, hostname, port, searchParams }: URL): boolean {
  const isBorrowed = looksLikeRecordToken(searchParams.get('token') ?? '')
  return protocol === 'http:' && isLoopback(hostname) && port !== '' && !isBorrowed
}

async function asksForToken(url: string): Promise<boolean> {
  const signal = AbortSignal.timeout(WATCH_MS)
  const response = await fetch(endpoint(url, '/api/info'), { signal }).catch(() => undefined)
  await response?.body?.cancel()
  return response?.status === 401
}
