import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import { WebSocket } from 'ws'
import { InspectorClient } from '../../core/client/client.ts'
import { VIEWER_PATH } from '../../core/protocol.ts'
import type { InspectorOptions } from '../../inspector/server/index.ts'
import { type Limits, limits } from '../../inspector/server/limits.ts'
import { serve } from '../../inspector/server/serve.ts'

// All that these helpers start ends with the test that called them.

export function temporaryDirectory(): string {
  const dir = mkdtempSync(join(tmpdir(), 'retrace-'))
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }))
  return dir
}

/** A server in this process, on a free port and with a directory of its own. */
export async function startTestInspector(options: InspectorOptions = {}, lower?: Partial<Limits>) {
  const dir = options.dir ?? temporaryDirectory()
  const printed: string[] = []
  const { url, appUrl, close } = await serve(
    { port: 0, log: (line) => printed.push(line), ...options, dir },
    { ...limits, ...lower },
  )
  onTestFinished(close)
  return {
    url,
    /** For `retrace({ url })`. */
    agentUrl: url.replace('http', 'ws'),
    /** The same, but with a token that can only record. */
    appUrl,
    port: Number(new URL(url).port),
    dir,
    /** What the server wrote to its terminal. */
    printed,
    close,
    viewer: () => connectViewer(url),
    importFile: (content: string | Uint8Array, name?: string) => importFile(url, content, name),
  }
}

/** A client that has the list of sessions. */
export async function connectViewer(url: string): Promise<InspectorClient & { socket: WebSocket }> {
  const socket = new WebSocket(addressOf(url, VIEWER_PATH))
  const client = new InspectorClient((frame) => socket.send(frame))
  socket.on('message', (frame) => client.receive(String(frame)))
  socket.on('close', (_code, reason) => client.disconnected(String(reason)))
  socket.on('error', (error) => client.disconnected(error.message))
  onTestFinished(() => socket.terminate())
  await client.listed()
  return Object.assign(client, { socket })
}

/** Uploads a file in any supported format, and gives the id of its session. */
async function importFile(url: string, content: string | Uint8Array, name = 'test.retrace') {
  const address = addressOf(url, '/api/import')
  address.searchParams.set('name', name)
  const response = await fetch(address, { method: 'POST', body: content })
  const { session, error } = await response.json()
  if (!response.ok) throw new Error(error)
  return session as string
}

/** Keeps the token, if the server has one. */
export function addressOf(url: string, pathname: string): URL {
  return Object.assign(new URL(url), { pathname })
}
