import { messageOf } from '../../core/values/opaque.ts'
import { now } from '../host.ts'
import { requireUnderJest } from '../test-runner.ts'
import { native } from './natives.ts'
import { probe, type ProbeResult } from './probe.ts'
import { type Failure, failureOfClose, type Socket, type SocketEvents } from './transport.ts'

// The socket of browsers, workers and React Native. socket.node.ts takes its place in Node.

const LONGEST_PAUSE_MS = 60_000

/** By address: when a handshake last failed, and how many have since a probe last found nothing. */
const misses = new Map<string, { time: number; count: number }>()

/** Jest gives a jsdom test this build, but jsdom cuts its sockets off as soon as the file ends. */
const node = requireUnderJest<{ openSocket: typeof openPageSocket }>('../socket.cjs')

export const openSocket = node?.openSocket ?? openPageSocket

/**
 * Each failed handshake makes a browser hold back its next ones, the app's own included, for up to
 * five seconds. So after one has failed, the next waits until a probe has found something.
 */
function openPageSocket(url: string, events: SocketEvents): Socket {
  let socket: WebSocket | undefined
  let isClosed = false

  const handshake = (ifUnopened: Failure): void => {
    let isOpen = false
    socket = new (native('WebSocket').value)(url)
    misses.set(url, { time: now(), count: (misses.get(url)?.count ?? -1) + 1 })
    socket.onopen = () => {
      isOpen = true
      misses.delete(url)
      events.opened()
    }
    socket.onmessage = ({ data }) => events.received(data)
    // Where a policy forbids the socket, Chromium sends no `close` after the error.
    socket.onerror = () => isOpen || events.failed(ifUnopened)
    socket.onclose = ({ code, reason }) =>
      events.failed(isOpen ? failureOfClose(code, reason) : ifUnopened)
  }

  const missed = misses.get(url)
  if (!missed || !('location' in globalThis && 'fetch' in globalThis)) handshake({ kind: 'absent' })
  else
    probe(url)
      .then((result) => {
        if (isClosed) return
        const isPromising = result.found !== 'nothing' && result.found !== 'refusal'
        if (!isPromising) missed.count = 0
        // Even where nothing is found, a rare try gets past a proxy that passes only WebSockets.
        const pause = isPromising ? 500 * (3 ** missed.count - 1) : Infinity
        if (now() - missed.time >= Math.min(pause, LONGEST_PAUSE_MS)) handshake(failureOf(result))
        else events.failed(failureOf(result))
      })
      .catch((error: unknown) => events.failed({ kind: 'blocked', cause: messageOf(error) }))

  return {
    backlog: () => socket?.bufferedAmount ?? 0,
    send: (text) => void (socket?.readyState === 1 && socket.send(text)),
    hold: () => {},
    close() {
      isClosed = true
      if (!socket) return
      socket.onopen = socket.onmessage = socket.onclose = null
      socket.close()
    },
  }
}

/** What it means if no WebSocket opens after a probe has found this. */
function failureOf(result: ProbeResult): Failure {
  switch (result.found) {
    case 'nothing':
      return { kind: 'absent' }
    case 'refusal':
      return { kind: 'refused', cause: result.cause }
    case 'inspector':
      return {
        kind: 'blocked',
        cause:
          "an inspector answers there, but no WebSocket gets through. A proxy on the way must pass WebSockets on, and the page's connect-src must allow them.",
      }
    case 'unknown':
      return { kind: 'blocked', cause: 'the server there does not answer as an inspector does.' }
    case 'forbidden':
      return {
        kind: 'blocked',
        cause:
          "the page's Content-Security-Policy is in the way. Add that address to connect-src, with ws: and with http:.",
      }
  }
}

/** Why nothing may have answered though an inspector runs. */
export async function suspectedBlock(): Promise<string | undefined> {
  // Chrome has split the first of these permissions off the second.
  const state = (await permission('loopback-network')) ?? (await permission('local-network-access'))
  const isLocalPage = /^(localhost|127\.[\d.]+|\[::1]|)$|\.localhost$/.test(
    globalThis.location?.hostname ?? '',
  )
  if (state === undefined || state === 'granted' || (state === 'prompt' && isLocalPage))
    return undefined
  return 'A public page reaches this machine only with the Local Network Access permission, which this one does not have: serve it over https, and allow that in its site settings.'
}

async function permission(name: string): Promise<PermissionState | undefined> {
  try {
    return (await navigator.permissions.query({ name: name as PermissionName })).state
  } catch {
    return undefined
  }
}

/** `resume` is for a page that the browser brings back from its cache. */
export function onAppEnd(end: () => void, resume: () => void): void {
  globalThis.addEventListener?.('pagehide', end)
  globalThis.addEventListener?.('pageshow', resume)
}

/** Runs once the app's listener is done, and so only once for all that it dispatches. */
export function whileAppEnds(work: () => void): void {
  void Promise.resolve().then(work)
}

/** For a host that can wait a moment before the app ends. */
export function beforeAppEnd(_linger: () => void): void {}

export function appLocation(): string | undefined {
  return globalThis.location?.origin
}
