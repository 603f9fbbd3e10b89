import { CLOSE_REFUSED, CLOSE_TOO_LARGE } from '../../core/protocol.ts'

// What socket.ts and socket.node.ts have in common.

export interface Socket {
  /** Bytes that have yet to leave. */
  backlog(): number
  send(text: string): void
  /** Whether the socket keeps its process alive. At first it does not. */
  hold(isHeld: boolean): void
  /** Ends it at once. No event follows. */
  close(): void
}

export interface SocketEvents {
  opened(): void
  received(text: string): void
  /** The last event. */
  failed(failure: Failure): void
}

/** Why an attempt to connect, or a connection, ended. */
export type Failure =
  /** No inspector is there, or none any more. */
  | { kind: 'absent' }
  /** The inspector said no, and why. */
  | { kind: 'refused'; cause: string }
  /** Something other than the inspector is in the way. */
  | { kind: 'blocked'; cause: string }
  /** A connection that was open broke. */
  | { kind: 'dropped'; cause: string }

const CLOSE_GOING_AWAY = 1001

/** Whether an HTTP status is what a proxy answers for a server that is not there. */
export function isGatewayError(status: number): boolean {
  return status >= 502 && status <= 504
}

/** An address as it may be printed: the query can hold a token. */
export function withoutQuery(url: string): string {
  return url.split('?')[0]!
}

export function failureOfClose(code: number, reason: string): Failure {
  if (code === CLOSE_GOING_AWAY) return { kind: 'absent' }
  if (code === CLOSE_REFUSED) return { kind: 'refused', cause: reason }
  const usual =
    code === CLOSE_TOO_LARGE
      ? 'a message is larger than the inspector, or a proxy on the way, allows'
      : `it is cut on the way, as by a proxy (close code ${code})`
  return { kind: 'dropped', cause: reason || usual }
}
