import { get } from 'node:http'
import { WebSocket } from 'ws'

/** 101 if a socket is accepted, else the status of the refusal. */
export const upgrade = (url: string | URL, headers = {}) =>
  new Promise<number>((resolve) => {
    const socket = new WebSocket(url, { headers })
    socket.on('open', () => resolve((socket.close(), 101)))
    socket.on('error', ({ message }) => resolve(Number(message.slice(-3))))
  })

/** As `upgrade`, but 401 too if the socket opens only to fail its SocketCluster handshake. */
export const remoteHandshake = (url: string | URL, headers = {}) =>
  new Promise<number>((resolve) => {
    const socket = new WebSocket(url, { headers })
    socket.on('open', () => socket.send('{"event":"#handshake","cid":1}'))
    socket.on('message', (frame) => {
      socket.close()
      resolve(JSON.parse(String(frame)).error ? 401 : 101)
    })
    socket.on('error', ({ message }) => resolve(Number(message.slice(-3))))
  })

export const status = (url: string | URL, headers = {}) =>
  new Promise((resolve) =>
    get(url, { headers }, (response) => resolve(response.resume().statusCode)),
  )
