import { get } from 'node:http'
import { WebSocket } from 'ws'

/** 101 if a socket is accepted, else the status of the refusal. */
export const upgrade = (url: string | URL, headers = {}) =>
  new Promise<number>((resolve) => {
    const socket = new WebSocket(url, { headers })
    socket.on('open', () => resolve((socket.close(), 101)))
    socket.on('error', ({ message }) => resolve(Number(message.slice(-3))))
  })

export const status = (url: string | URL, headers = {}) =>
  new Promise((resolve) =>
    get(url, { headers }, (response) => resolve(response.resume().statusCode)),
  )
