import type { IncomingMessage } from 'node:http'
import type { ResolvedConfig } from 'vite'
import { isIpAddress, isLoopback, parseUrl } from '../server/access/addresses.ts'
import { hostOption, originOption, remedy } from '../server/access/guard.ts'
import { type ServerOptions, withOptionNames } from './options.ts'

const REMEMBERED_ORIGINS = 100

/** Decides which pages may record through Vite: those that Vite serves, and no other site's. */
export class RelayGuard {
  /** As Vite's `allowedHosts`: a name with a leading dot stands for its subdomains too. */
  private readonly hosts: string[] | true
  private readonly origins: (string | RegExp)[]
  /** The addresses under which browsers know this server, if a proxy hides them from it. */
  private readonly ownOrigins = new Set<string>()

  constructor({ server }: ResolvedConfig, { allowHost = [], allowOrigin = [] }: ServerOptions) {
    const named = [
      server.host,
      typeof server.hmr === 'object' && server.hmr.host,
      parseUrl(server.origin ?? '')?.hostname,
    ].filter((name) => typeof name === 'string')
    this.hosts = server.allowedHosts === true || [
      ...(server.allowedHosts ?? []),
      ...named,
      ...allowHost.map(hostOption),
    ]
    // An app whose page comes from a backend lists that origin in `cors`. `cors: true` admits none
    // here.
    const cors: unknown[] = typeof server.cors === 'object' ? [server.cors.origin].flat() : []
    this.origins = [
      ...allowOrigin.flatMap(originOption),
      ...cors.filter((it) => typeof it === 'string' || it instanceof RegExp),
    ]
  }

  /** Learns this server's own origins from plain requests: only those have `Sec-Fetch-Site`. */
  observe(request: IncomingMessage): void {
    const { origin, referer = '', 'sec-fetch-site': site } = request.headers
    if (site !== 'same-origin' || this.hostFault(request)) return
    const own = origin ?? parseUrl(referer)?.origin
    if (own && own !== 'null' && this.ownOrigins.size < REMEMBERED_ORIGINS) this.ownOrigins.add(own)
  }

  refusal(request: IncomingMessage): string | undefined {
    return this.hostFault(request) ?? this.originFault(request)
  }

  /** Against DNS rebinding, which a certificate rules out. Vite does the same for its files. */
  private hostFault(request: IncomingMessage): string | undefined {
    if (this.hosts === true || 'encrypted' in request.socket) return undefined
    const name = hostnameOf(request.headers.host)
    if (!name) return 'Refused a request without a valid Host header.'
    const isNamed = (host: string): boolean =>
      host.startsWith('.') ? `.${name}`.endsWith(host) : name === host
    if (isLoopback(name) || isIpAddress(name) || this.hosts.some(isNamed)) return undefined
    return withOptionNames(`Refused a request for the host ${name}.${remedy('--allow-host', name)}`)
  }

  private originFault({ headers }: IncomingMessage): string | undefined {
    const { origin } = headers
    if (origin === undefined || this.ownOrigins.has(origin)) return undefined
    const page = parseUrl(origin)
    const hosts = [headers.host, headers[':authority'], headers['x-forwarded-host']]
    const isOnThisHost = hosts.some((host) => page && hostnameOf(host) === page.hostname)
    const isNamed = this.origins.some((it) =>
      typeof it === 'string' ? it === origin : origin.search(it) >= 0,
    )
    if (isOnThisHost || isNamed || isLoopback(page?.hostname ?? '')) return undefined
    return withOptionNames(`Refused an app on ${origin}.${remedy('--allow-origin', origin)}`)
  }
}

/** Each further proxy adds a name to a forwarded header; the first is the browser's. */
function hostnameOf(header: string | string[] | undefined): string | undefined {
  return parseUrl(`http://${String(header ?? '').split(',')[0]}`)?.hostname
}
