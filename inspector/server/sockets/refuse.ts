import { STATUS_CODES } from 'node:http'
import type { Duplex } from 'node:stream'

/** Answers a request for a WebSocket with an HTTP error. */
export function refuseUpgrade(
  stream: Duplex,
  status: number,
  reason: string,
  headers: string[] = [],
): void {
  const head = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
    'Connection: close',
    'Content-Type: text/plain; charset=utf-8',
    `Content-Length: ${Buffer.byteLength(reason)}`,
    ...headers,
  ]
  stream.end(`${head.join('\r\n')}\r\n\r\n${reason}`, () => stream.destroy())
}
