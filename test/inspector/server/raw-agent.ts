import { once } from 'node:events'
import { expect, onTestFinished } from 'vitest'
import { WebSocket } from 'ws'
import { PROTOCOL_VERSION, toFrame } from '../../../core/protocol.ts'
import { headerLine, recordLine } from '../../../core/recording/records.ts'

/** Record 1 is the base, and record n the entry with id n - 1. */
export function counterLine(n: number, payload = ''): string {
  if (n === 1) return recordLine(1, '"kind":"base","time":0,"state":0')
  const action = JSON.stringify({ type: 'add', payload })
  return recordLine(n, `"kind":"entry","id":${n - 1},"time":${n},"action":${action}`)
}

export function counterLines(from: number, to: number, payload = ''): string {
  return Array.from({ length: to - from + 1 }, (_, i) => counterLine(from + i, payload)).join('')
}

export function openMessage(session: string, fields = {}, key?: string) {
  const header = headerLine({ session, app: 'counter', started: 1, can: [], ...fields })
  return { type: 'open', protocol: PROTOCOL_VERSION, session, header, key }
}

/** A socket that speaks the agent's side by hand, for what the real agent would never send. */
export async function connectRaw(url: string | URL, options = {}) {
  const socket = new WebSocket(url, options)
  onTestFinished(() => socket.terminate())
  const inbox: any[] = []
  socket.on('message', (frame) => inbox.push(JSON.parse(String(frame).split('\n')[0])))
  const closed = new Promise<{ code: number; reason: string }>((resolve) =>
    socket.on('close', (code, reason) => resolve({ code, reason: String(reason) })),
  )
  socket.on('error', () => {})
  await once(socket, 'open')

  const send = (message, records?: string) => socket.send(toFrame(message, records))
  const next = async (type: string) => {
    await expect.poll(() => inbox.some((m) => m.type === type), { interval: 2 }).toBe(true)
    return inbox.splice(
      inbox.findIndex((message) => message.type === type),
      1,
    )[0]
  }
  return {
    socket,
    closed,
    send,
    next,
    /** Gives the number of the last record that the server has. */
    async open(session: string, fields = {}, key?: string): Promise<number> {
      send(openMessage(session, fields, key))
      return (await next('resume')).sequence
    },
    async record(session: string, lines: string): Promise<number> {
      send({ type: 'records', session }, lines)
      return (await next('stored')).sequence
    },
  }
}

/** Records a whole run of `actions` actions and ends it. */
export async function recordRun(url: string, session: string, actions: number, fields = {}) {
  const agent = await connectRaw(url)
  await agent.open(session, fields)
  await agent.record(session, counterLines(1, actions + 1))
  agent.send({ type: 'close', session })
  agent.send({ type: 'ping' })
  await agent.next('pong')
  agent.socket.close()
}
