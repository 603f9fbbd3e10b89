// The socket of browsers, workers and React Native. socket.node.ts takes its place in Node.

export function openSocket(url: string): WebSocket {
  return new WebSocket(url)
}

/** `sendAll` runs as the app ends. `finish` is for a host that can wait a moment first. */
export function onAppEnd(sendAll: () => void, _finish: () => void): void {
  globalThis.addEventListener?.('pagehide', sendAll)
}

export function appLocation(): string | undefined {
  return globalThis.location?.origin
}
