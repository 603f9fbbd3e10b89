import { InspectorClient } from '../../../../core/client/client.ts'
import { VIEWER_PATH } from '../../../../core/protocol.ts'
import { serverUrl } from './http.ts'

const FIRST_RETRY_MS = 250
const LAST_RETRY_MS = 3000

export interface Failure {
  /** Why the server closed the connection, if it said. */
  reason: string
  needsToken: boolean
}

let socket: WebSocket | undefined

/** The window's one connection. It holds the recordings, which are too large and busy for Redux. */
export const client = new InspectorClient((frame) => socket?.send(frame))

/** Connects, and goes on reconnecting until the server asks for a token. */
export function keepConnected(onFailure: (failure: Failure) => void, wait = FIRST_RETRY_MS): void {
  socket = new WebSocket(serverUrl(VIEWER_PATH).href.replace(/^http/, 'ws'))
  socket.onmessage = ({ data }: MessageEvent<string>) => client.receive(data)
  socket.onclose = async ({ reason }) => {
    const wasConnected = client.connected
    client.disconnected(reason)
    const needsToken = !wasConnected && (await asksForToken())
    onFailure({ reason, needsToken })
    if (needsToken) return
    const next = wasConnected ? FIRST_RETRY_MS : Math.min(wait * 2, LAST_RETRY_MS)
    setTimeout(() => keepConnected(onFailure, next), next)
  }
}

/** Asks over HTTP, because a browser hides the status with which a WebSocket was refused. */
async function asksForToken(): Promise<boolean> {
  const response = await fetch(serverUrl('/api/sessions')).catch(() => undefined)
  return response?.status === 401
}
