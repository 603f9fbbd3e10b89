import type { IncomingMessage } from 'node:http'
import type { InspectorOptions } from '../options.ts'
import { isIpAddress, isLoopback, networkAddresses, parseUrl } from './addresses.ts'
import {
  cookieName,
  cookieToken,
  isSameToken,
  queryToken,
  recordToken,
  userToken,
} from './tokens.ts'

/**
 * A dev server that passes on an app's socket sets this header, to the page's `relayedHome`. It
 * has checked the page's origin itself. A browser lets no page set a header on a WebSocket.
 */
export const RELAYED_FOR = 'retrace-relayed-for'

/**
 * An `app` records, and so do the `remote` client's socket and its `report`. A `viewer` reads and
 * controls, and a `page` is one of the window's own files.
 */
export type CallerRole = 'app' | 'remote' | 'report' | 'viewer' | 'page'

export const isApp = (role: CallerRole): boolean => role !== 'viewer' && role !== 'page'

const IN_ADDRESS = 'Use the address with ?token= that Retrace printed at its start.'
const FOR_APPS = 'with the token that Retrace printed for apps at its start.'
const HOW_TO_GIVE_TOKEN: Record<CallerRole, string> = {
  app: IN_ADDRESS,
  remote: `Give @redux-devtools/remote hostname: 'TOKEN@HOST', ${FOR_APPS}`,
  report: `For its reports, give @redux-devtools/remote sendTo: 'http://HOST:PORT/?token=TOKEN', ${FOR_APPS}`,
  viewer: IN_ADDRESS,
  page: IN_ADDRESS,
}

export interface Refusal {
  status: 401 | 403 | 503
  reason: string
}

export interface Caller {
  /** What the browser says, or the dev server that relays; a page cannot forge it. */
  origin: string | undefined
  isLocal: boolean
  /** It came with a page's rights: by the record token, or through a dev server. */
  recordsOnly: boolean
}

/** Decides who may do what. docs/security.md gives the reasons. */
export class Guard {
  private readonly hosts: Set<string>
  private readonly origins: Set<string>
  private readonly token: string | undefined

  constructor({ host, allowHost = [], allowOrigin = [], token }: InspectorOptions) {
    this.hosts = new Set(allowHost.map(hostOption))
    if (host) this.hosts.add(host.toLowerCase())
    this.origins = new Set(allowOrigin.flatMap(originOption))
    this.token = token
  }

  refusal(request: IncomingMessage, role: CallerRole): Refusal | undefined {
    const forbidden = this.hostFault(request) ?? this.originFault(request, role)
    const reason = forbidden ?? this.tokenFault(request, role)
    if (reason === undefined) return undefined
    return { status: forbidden ? 403 : 401, reason }
  }

  /** Describes an app that was not refused. */
  callerOf(request: IncomingMessage): Caller {
    const { headers, socket } = request
    const relayedFor = headers[RELAYED_FOR]
    if (typeof relayedFor === 'string')
      return { origin: relayedFor || undefined, isLocal: false, recordsOnly: true }
    return {
      origin: headers.origin,
      isLocal: isLoopback(socket.remoteAddress ?? ''),
      recordsOnly: this.hasRecordToken(request),
    }
  }

  /** Lets a window that was opened with the token load its files and reconnect. */
  cookie(request: IncomingMessage): string | undefined {
    if (!this.token) return undefined
    return `${cookieName(request)}=${encodeURIComponent(this.token)}; Path=/; HttpOnly; SameSite=Strict`
  }

  /** Whether an origin is this machine's, or one that the user has named. */
  isDevelopmentOrigin(origin: string): boolean {
    const hostname = parseUrl(origin)?.hostname ?? ''
    return this.origins.has(origin) || isLoopback(hostname) || networkAddresses().includes(hostname)
  }

  private hostFault({ headers }: IncomingMessage): string | undefined {
    const name = parseUrl(`http://${headers.host ?? ''}`)?.hostname
    if (!name) return 'Refused a request without a valid Host header.'
    if (isLoopback(name) || isIpAddress(name) || this.hosts.has(name)) return undefined
    return `Refused a request for the host ${name}.${remedy('--allow-host', name)}`
  }

  private originFault(request: IncomingMessage, role: CallerRole): string | undefined {
    const { origin, host, 'sec-fetch-site': site } = request.headers
    if (role === 'page') return undefined
    // A browser sends no Origin with a plain GET, but says whether another site caused it.
    const isOwn =
      origin === undefined
        ? site === undefined || site === 'same-origin' || site === 'none'
        : origin === `http://${host}` || origin === `https://${host}`
    if (isOwn) return undefined
    const page = origin ?? 'another origin'
    if (role === 'viewer')
      return `Refused a page on ${page}: only the inspector's own window may read runs or send commands.`
    const isAdmitted =
      this.origins.has(page) ||
      isLoopback(parseUrl(page)?.hostname ?? '') ||
      this.hasTokenInAddress(request)
    return isAdmitted ? undefined : `Refused an app on ${page}.${remedy('--allow-origin', page)}`
  }

  private tokenFault(request: IncomingMessage, role: CallerRole): string | undefined {
    if (this.hasEveryRight(request)) return undefined
    const who = request.socket.remoteAddress
    if (!this.hasRecordToken(request)) {
      // A cookie is not the caller's doing.
      const isGiven = queryToken(request) || userToken(request)
      const fault = isGiven ? 'gave a wrong token' : 'did not give the token'
      return `Refused ${who}, which ${fault}. ${HOW_TO_GIVE_TOKEN[role]}`
    }
    if (isApp(role)) return undefined
    return `Refused ${who}, whose token can only record. Reading and controlling need the token in the window's address.`
  }

  private hasEveryRight(request: IncomingMessage): boolean {
    const { token } = this
    return !token || [queryToken, cookieToken].some((read) => isSameToken(read(request), token))
  }

  private hasRecordToken(request: IncomingMessage): boolean {
    const { token } = this
    if (!token) return false
    const user = userToken(request)
    const given = [queryToken(request), user]
    // A browser resends a user name by itself, for any page. So given that way, even the server's
    // token can only record.
    return given.some((it) => isSameToken(it, recordToken(token))) || isSameToken(user, token)
  }

  /** A cookie or a user name does not count here, since the browser adds it whichever page asks. */
  private hasTokenInAddress(request: IncomingMessage): boolean {
    const tokens = this.token ? [this.token, recordToken(this.token)] : []
    return tokens.some((token) => isSameToken(queryToken(request), token))
  }
}

/** The user may paste the flag into a shell, so it is offered for harmless text only. */
export function remedy(flag: string, value: string): string {
  if (!/^[\w.:/-]+$/.test(value)) return ''
  const offer = ` If it is yours, start Retrace with ${flag} ${value}`
  const isOpaqueOrigin = flag === '--allow-origin' && value === 'null'
  return isOpaqueOrigin ? `${offer} (any site can then record, from a sandboxed frame)` : offer
}

export function hostOption(text: string): string {
  const name = parseUrl(text.includes('://') ? text : `http://${text}`)?.hostname
  if (!name || name.includes('*'))
    throw new Error(`--allow-host takes a name such as retrace.test, not "${text}".`)
  return name
}

export function originOption(text: string): string[] {
  // What a browser sends for a page that was opened from a file.
  if (text === 'null' || text === 'file://') return [text]
  return (text.includes('://') ? [text] : [`http://${text}`, `https://${text}`]).map((address) => {
    const url = parseUrl(address)
    if (!url?.host || url.host.includes('*'))
      throw new Error(`--allow-origin takes an origin such as https://shop.test, not "${text}".`)
    return `${url.protocol}//${url.host}`
  })
}
