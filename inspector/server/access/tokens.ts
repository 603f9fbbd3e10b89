import { createHash, createHmac, timingSafeEqual } from 'node:crypto'
import type { IncomingMessage } from 'node:http'
import { unescape } from 'node:querystring'
import { parseUrl } from './addresses.ts'

const RECORD_PREFIX = 'record-'

/**
 * The token that apps are given, which can only record. It follows from the server's token, so it
 * outlasts a restart as that does, but the server's token does not follow from it.
 */
export function recordToken(token: string): string {
  return RECORD_PREFIX + createHmac('sha256', token).update('record').digest('hex').slice(0, 32)
}

export function looksLikeRecordToken(token: string): boolean {
  return new RegExp(`^${RECORD_PREFIX}[0-9a-f]{32}$`).test(token)
}

/** Takes the same time however much of the token is right. */
export function isSameToken(given: string | undefined, token: string): boolean {
  return given !== undefined && timingSafeEqual(digest(given), digest(token))
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest()
}

export function queryToken({ url = '' }: IncomingMessage): string | undefined {
  return parseUrl(url, 'http://server')?.searchParams.get('token') ?? undefined
}

/** Cookies are shared between ports, and each server has its own token. */
export function cookieName({ socket }: IncomingMessage): string {
  return `retrace-token-${socket.localPort}`
}

export function cookieToken(request: IncomingMessage): string | undefined {
  const cookies = new URLSearchParams(request.headers.cookie?.replace(/; */g, '&'))
  return cookies.get(cookieName(request)) ?? undefined
}

/** The user name of Basic authentication. A client sends it for an address with `TOKEN@host`. */
export function userToken({ headers }: IncomingMessage): string | undefined {
  const encoded = /^Basic (\S+)$/i.exec(headers.authorization ?? '')?.[1]
  return encoded && unescape(Buffer.from(encoded, 'base64').toString().split(':')[0]!)
}
