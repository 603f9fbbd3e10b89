import { once } from 'node:events'
import { get as getHttp, type IncomingMessage } from 'node:http'
import { get as getHttps } from 'node:https'
import { isLoopback, networkAddresses } from '../access/addresses.ts'
import { readBody } from '../http/respond.ts'
import { MEGABYTE } from '../limits.ts'

const FETCH_MS = 10_000
const MAX_BYTES = 64 * MEGABYTE

/** A request that has this header asks the Vite plugin to answer with it, naming the project. */
export const ROOT_HEADER = 'x-retrace-root'

export interface Download {
  text: string
  /** The project's directory, if a dev server on this machine named it. */
  root?: string | undefined
}

/** Reads a script or a source map. It follows no redirect. */
export async function download(url: URL, closed: AbortSignal): Promise<Download> {
  const isLocal = isLoopback(url.hostname) || networkAddresses().includes(url.hostname)
  const get = url.protocol === 'https:' ? getHttps : getHttp
  const request = get(url, {
    agent: false,
    headers: { accept: '*/*', [ROOT_HEADER]: '?' },
    signal: AbortSignal.any([closed, AbortSignal.timeout(FETCH_MS)]),
    // Dev servers sign their own certificates, and no network lies between this one and us.
    rejectUnauthorized: !isLocal,
    // Browsers resolve `shop.localhost` by themselves, which Node leaves to the system.
    ...(url.hostname.endsWith('.localhost') && { hostname: 'localhost' }),
  })
  // An error after the response has begun also ends its body, where it is thrown.
  request.on('error', () => {})
  const [response] = (await once(request, 'response')) as [IncomingMessage]
  try {
    if (response.statusCode !== 200) throw new Error(`status ${response.statusCode}`)
    const text = (await readBody(response, MAX_BYTES)).toString()
    const root = isLocal ? response.headers[ROOT_HEADER] : undefined
    return { text, root: typeof root === 'string' ? decodeURIComponent(root) : undefined }
  } finally {
    request.destroy()
  }
}
