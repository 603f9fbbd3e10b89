import { InspectorClient } from '../../core/client/client.ts'
import type { ApiError, ImportResponse, InfoResponse } from '../../core/http-api.ts'
import { DEFAULT_URL, VIEWER_PATH } from '../../core/protocol.ts'
import { limits, megabytes } from '../server/limits.ts'
import {
  describeClose,
  describeOtherServer,
  describeRefusal,
  describeTimeout,
  describeUnreachable,
} from './server-errors.ts'
import { UsageError } from './usage-error.ts'

const CONNECT_MS = 5000
const ANSWER_MS = 10_000

/** Keeps the token if the address has one, and else takes that of `RETRACE_TOKEN`. */
export function endpoint(address: string, pathname: string): URL {
  const text = address.replace(/^ws/, 'http')
  if (!/^https?:\/\//.test(text) || !URL.canParse(text))
    throw new UsageError(`--url takes an address such as ${DEFAULT_URL}, not "${address}".`)
  const url = Object.assign(new URL(text), { pathname, hash: '' })
  const { RETRACE_TOKEN } = process.env
  if (RETRACE_TOKEN && !url.searchParams.has('token')) url.searchParams.set('token', RETRACE_TOKEN)
  return url
}

export async function withClient<T>(
  address: string,
  use: (client: InspectorClient) => Promise<T>,
): Promise<T> {
  const url = endpoint(address, VIEWER_PATH)
  const { WebSocket } = await import('ws')
  const socket = new WebSocket(url, { maxPayload: 0 })
  const client = new InspectorClient((frame) => socket.send(frame))
  let failure: string | undefined
  socket.on('message', (frame) => {
    try {
      client.receive(String(frame))
    } catch {
      failure = describeOtherServer(url)
      socket.terminate()
    }
  })
  socket.on('close', (code, reason) => client.disconnected(failure ?? describeClose(code, reason)))
  socket.on('error', (error) => (failure ??= describeUnreachable(url, error)))
  socket.on('unexpected-response', (_, response) => {
    void describeRefusal(url, response).then((reason) => {
      failure = reason
      socket.terminate()
    })
  })
  const timer = setTimeout(() => client.disconnected(describeTimeout(url)), ANSWER_MS)
  try {
    await client.listed()
    clearTimeout(timer)
    return await use(client)
  } finally {
    clearTimeout(timer)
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

/** The text of a run's recording. */
export async function download(address: string, runId: string): Promise<string> {
  const response = await request(endpoint(address, `/api/sessions/${runId}/recording`))
  return response.text()
}

/** Adds a recording to a server, and gives the id of the new run. */
export async function upload(
  address: string,
  name: string,
  body: string | Buffer,
): Promise<string> {
  const url = endpoint(address, '/api/import')
  url.searchParams.set('name', name)
  const response = await request(url, { method: 'POST', body: body as BodyInit })
  return ((await response.json()) as ImportResponse).session
}

/** Rejects with the server's own sentence, or with why it cannot be reached. */
export async function request(url: URL, init?: RequestInit): Promise<Response> {
  const response = await fetch(url, init).catch((error: Error) => {
    throw new Error(describeUnreachable(url, error.cause ?? error), { cause: error })
  })
  const size = Number(response.headers.get('content-length'))
  if (size > limits.fileBytes) {
    await response.body?.cancel()
    throw new Error(
      `The recording has ${megabytes(size)}, and the limit for a file is ${megabytes(limits.fileBytes)}. Download it as it is from ${url.origin}${url.pathname}.`,
    )
  }
  if (response.ok) return response
  const body = (await response.json().catch(() => undefined)) as ApiError | undefined
  throw new Error(body?.error ?? describeOtherServer(url))
}
