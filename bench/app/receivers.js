// The other end of each tool's socket. `arrived(marker)` waits for the action of that type.
import { EventEmitter, once } from 'node:events'
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { WebSocketServer } from 'ws'
import { loadSession } from '../../dist/testing.js'
import { startServer, stored } from '../measure.js'
import { digestOf } from './digest.js'

async function peer(onFrame) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0, maxPayload: 0 })
  await once(server, 'listening')
  const [events, markers] = [new EventEmitter(), new Set()]
  let [size, actions] = [0, 0]
  server.on('connection', (socket) =>
    socket
      .on('error', () => {})
      .on('message', (frame) => {
        size += frame.length
        const kind = onFrame(frame, (message) => socket.send(JSON.stringify(message)))
        if (kind === 'action') actions++
        for (const marker of ['bench/warm', 'bench/done'])
          if (kind && frame.includes(marker)) markers.add(marker)
        if (kind === 'ready') markers.add(kind)
        events.emit('frame')
      }),
  )
  return {
    port: server.address().port,
    size: () => size,
    async arrived(marker) {
      while (!markers.has(marker)) await once(events, 'frame')
    },
    delivered: async ({ sent }) => actions >= sent,
    stop: () => server.close(),
  }
}

async function retrace() {
  const server = await startServer()
  const file = () =>
    join(
      server.dir,
      readdirSync(server.dir).find((name) => name.endsWith('.retrace')),
    )
  return {
    port: new URL(server.url).port,
    size: () => statSync(file()).size,
    // For the other markers, the app has waited for `flush()`.
    arrived: (marker) => marker === 'bench/done' && stored(server.dir, marker),
    async delivered({ sent, digest }) {
      const { entries, stateAt } = await loadSession(file())
      const state = stateAt(entries.findLast(({ action }) => action.type === 'bench/done').id)
      return entries.length >= sent && digestOf(state) === digest
    },
    stop: server.stop,
  }
}

export const receivers = {
  bare: () => ({
    port: 0,
    size: () => 0,
    arrived: () => {},
    delivered: () => true,
    stop: () => {},
  }),
  retrace,
  traced: retrace,
  remote: () =>
    peer((frame, send) => {
      const start = frame.toString('utf8', 0, 60)
      if (/"log(-noid)?"/.test(start))
        return start.includes('"ACTION"') ? 'action' : start.includes('"STATE"') && 'ready'
      const { event, cid } = JSON.parse(String(frame) || '{}')
      const answers = { '#handshake': { id: 'bench', pingTimeout: 600_000 }, login: 'respond' }
      if (cid) send({ rid: cid, data: answers[event] })
      if (event === '#subscribe')
        send({ event: '#publish', data: { channel: 'respond', data: { type: 'START' } } })
    }),
  reactotron: () =>
    peer((frame) => {
      const start = frame.toString('utf8', 0, 60)
      return start.includes('state.action.complete')
        ? 'action'
        : start.includes('client.intro') && 'ready'
    }),
}
