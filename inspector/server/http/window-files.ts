import { randomBytes } from 'node:crypto'
import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { join } from 'node:path'
import sirv from 'sirv'
import { builtFile } from '../built-file.ts'
import { HttpError } from './respond.ts'

const DIRECTORY = builtFile('ui')

function policy(host: string, nonce: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self'",
    "font-src 'self'",
    "manifest-src 'self'",
    // Older Safari does not count a WebSocket to the page's own host as 'self'.
    `connect-src 'self'${/^[\w.:-]+$/.test(host) ? ` ws://${host}` : ''}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ')
}

export async function sendWindowFile(
  request: IncomingMessage,
  response: ServerResponse,
  path: string,
  cookie: string | undefined,
): Promise<void> {
  if (request.method !== 'GET' && request.method !== 'HEAD')
    throw new HttpError(405, `There is no route ${request.method} ${path}.`)
  const page = join(DIRECTORY, 'index.html')
  if (!existsSync(page)) throw new HttpError(503, 'The window is not built. Run `npm run build`.')

  if (path !== '/' && path !== '/index.html') {
    // `dev` looks each file up when it is asked for, so that none is read at the start.
    let isMissing = false
    sirv(DIRECTORY, { dev: true, extensions: [] })(request, response, () => void (isMissing = true))
    if (isMissing) throw new HttpError(404, `There is no file ${path}.`)
    return
  }
  const nonce = randomBytes(16).toString('base64')
  const html = (await readFile(page, 'utf8')).replaceAll('__CSP_NONCE__', nonce)
  response.writeHead(200, {
    'Content-Type': 'text/html; charset=utf-8',
    'Content-Security-Policy': policy(request.headers.host ?? '', nonce),
    ...(cookie && { 'Set-Cookie': cookie }),
  })
  response.end(html)
}
