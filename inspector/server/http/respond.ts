import type { IncomingMessage, ServerResponse } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { printableLines } from '../../../core/text/escape.ts'
import { megabytes } from '../limits.ts'

export class HttpError extends Error {
  readonly status: number

  constructor(status: number, message: string) {
    super(message)
    this.status = status
  }
}

export function sendJson(response: ServerResponse, status: number, body: unknown): void {
  response.writeHead(status, { 'Content-Type': 'application/json; charset=utf-8' })
  response.end(printableLines(JSON.stringify(body)))
}

export function readBody(request: IncomingMessage, limit: number): Promise<Buffer> {
  return buffer(bodyChunks(request, limit))
}

export async function* bodyChunks(request: IncomingMessage, limit: number): AsyncGenerator<Buffer> {
  const tooLarge = new HttpError(413, `The upload is larger than the limit of ${megabytes(limit)}.`)
  if (Number(request.headers['content-length']) > limit) throw tooLarge
  let size = 0
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    if ((size += (chunk as Buffer).length) > limit) throw tooLarge
    yield chunk as Buffer
  }
}
