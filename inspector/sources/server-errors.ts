import type { IncomingMessage } from 'node:http'
import { CLOSE_TOO_LARGE } from '../../core/protocol.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { limits, megabytes } from '../server/limits.ts'

// Why a command got no answer from a server. An address is named by its origin, without the token.

/** The connection itself failed. */
export function describeUnreachable(url: URL, error: unknown): string {
  const { code = '' } = error as NodeJS.ErrnoException
  if (code === 'ECONNREFUSED')
    return `No Retrace server answers at ${url.origin}. Start one with "retrace", or pass --url, or --session FILE.`
  if (code === 'ENOTFOUND') return `There is no host named ${url.hostname}. Check --url.`
  if (code === 'EPROTO' || code === 'ERR_SSL_WRONG_VERSION_NUMBER')
    return `What listens at ${url.host} does not speak https. Pass --url with http://.`
  if (code.startsWith('HPE_')) return describeOtherServer(url)
  // Where a name has several addresses, Node's error has a code and no message.
  return `The connection to ${url.origin} failed: ${messageOf(error) || code}.`
}

/** A server answered a request for a WebSocket with something else. */
export async function describeRefusal(url: URL, response: IncomingMessage): Promise<string> {
  const reason = await new Promise<string>((resolve) => {
    response.once('data', (chunk: Buffer) => resolve(chunk.toString()))
    response.once('close', () => resolve(''))
  })
  if (!reason.startsWith('Refused '))
    return describeOtherServer(url, ` (it answered with status ${response.statusCode})`)
  if (!/did not give the token|gave a wrong token/.test(reason))
    return `The server at ${url.origin} says: ${reason}`
  const given = url.searchParams.get('token')
  if (!given)
    return "The server wants its token. Set RETRACE_TOKEN to the one in its window's address."
  const source = given === process.env.RETRACE_TOKEN ? 'RETRACE_TOKEN' : 'the address'
  return `The token in ${source} is wrong for the server at ${url.origin}. Use the one in its window's address.`
}

/** ws gives no reason when it closes a connection for a message's size. */
export function describeClose(code: number, reason: Buffer): string {
  return code === CLOSE_TOO_LARGE
    ? `The server takes no more than ${megabytes(limits.messageBytes)} in one message, and this was more.`
    : String(reason)
}

export function describeOtherServer(url: URL, evidence = ''): string {
  return `What listens at ${url.origin} is not a Retrace server${evidence}. Pass --url with the address that "retrace" printed.`
}

export function describeTimeout(url: URL): string {
  return `${url.origin} did not answer in time. It is stopped, out of reach, or not a Retrace server.`
}
