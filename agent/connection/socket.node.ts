import NodeSocket from 'ws'

export function openSocket(url: string): WebSocket {
  return new NodeSocket(url, {
    perMessageDeflate: false,
    maxPayload: 0,
    finishRequest: (request) => request.on('socket', (socket) => socket.unref()).end(),
  }) as unknown as WebSocket
}

export function onAppEnd(sendAll: () => void, finish: () => void): void {
  process.on('exit', sendAll).on('beforeExit', finish)
}

export function appLocation(): string | undefined {
  return process.cwd()
}
