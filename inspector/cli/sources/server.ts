import { InspectorClient } from '../../../core/client/client.ts'
import type { ApiError, ImportResponse, InfoResponse } from '../../../core/http-api.ts'
import { VIEWER_PATH } from '../../../core/protocol.ts'
import { UsageError } from '../usage-error.ts'

const CONNECT_MS = 5000

/** Keeps the token, if the address has one. */
export function endpoint(address: string, pathname: string): URL {
  const text = address.replace(/^ws/, 'http')
  if (!/^https?:\/\//.test(text) || !URL.canParse(text))
    throw new UsageError(`--url takes an address such as http://127.0.0.1:7387, not "${address}".`)
  return Object.assign(new URL(text), { pathname, hash: '' })
}

export async function withClient<T>(
  address: string,
  use: (client: InspectorClient) => Promise<T>,
): Promise<T> {
  const url = endpoint(address, VIEWER_PATH)
  const { WebSocket } = await import('ws')
  const socket = new WebSocket(url, { handshakeTimeout: CONNECT_MS, maxPayload: 0 })
  const client = new InspectorClient((frame) => socket.send(frame))
  let failure: string | undefined
  socket.on('message', (frame) => client.receive(String(frame)))
  socket.on('close', (_, reason) => client.disconnected(failure ?? String(reason)))
  socket.on('error', ({ message }) => {
    failure = message.endsWith(' 401')
      ? 'The server wants its token. Pass --url with the ?token= that it printed.'
      : `No Retrace server answers at ${url.origin} (${message}). Start one with "retrace", or pass --url, or --session FILE.`
  })
  try {
    await client.listed()
    return await use(client)
  } finally {
    socket.terminate()
  }
}

export async function isRetraceAt(address: string): Promise<boolean> {
  try {
    const signal = AbortSignal.timeout(CONNECT_MS)
    const response = await fetch(endpoint(address, '/api/info'), { signal })
    return ((await response.json()) as InfoResponse).name === 'redux-retrace'
  } catch {
    return false
  }
}

/** Adds a recording to a server, and gives the id of its session. */
export async function upload(address: string, name: string, body: string): Promise<string> {
  const url = endpoint(address, '/api/import')
  url.searchParams.set('name', name)
  const response = await fetch(url, { method: 'POST', body })
  const answer = (await response.json()) as ImportResponse & ApiError
  if (!response.ok) throw new Error(answer.error)
  return answer.session
}
