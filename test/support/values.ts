import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { expect, onTestFinished } from 'vitest'
import { WebSocket, WebSocketServer } from 'ws'
import { diffValues, flatten } from '../../core/query/diff.ts'
import { preview } from '../../core/text/preview.ts'
import { exported, holder, set, startRig, storeOf } from './stores.ts'

/** The history that a viewer has after each value was put in the state in turn, under `value`. */
export function historyOf(values: unknown[], options = {}) {
  const store = storeOf(holder, options)
  for (const value of values) store.dispatch(set((state) => ({ ...state, value })))
  return exported(store).history
}

export const recorded = (value: unknown, options = {}): any =>
  (historyOf([value], options).latest as any).value

/** The diff of the entry at a position, a line for each change. */
export function diffAt(history, position: number): string[] {
  const change = diffValues(history.stateAt(position - 1), history.stateAt(position))
  return [...flatten(change)].map(
    ({ path, before, after }) => `${path.join('.')}: ${preview(before)} → ${preview(after)}`,
  )
}

export const diffOf = (before: unknown, after: unknown) => diffAt(historyOf([before, after]), 2)

/** A server behind a relay that keeps every byte that an app sends to it. */
export async function startTappedRig() {
  const rig = await startRig()
  let wire = ''
  const relay = new WebSocketServer({ noServer: true })
  const front = createServer((_, response) => response.end())
  front.on('upgrade', (request, socket, head) => {
    const server = new WebSocket(rig.url.replace(/\/$/, '') + request.url)
    server.on('error', () => socket.destroy())
    server.on('open', () =>
      relay.handleUpgrade(request, socket, head, (app) => {
        app.on('message', (data) => {
          wire += String(data)
          server.send(String(data))
        })
        server.on('message', (data) => app.send(String(data)))
        app.on('close', () => server.close())
        onTestFinished(() => app.terminate())
      }),
    )
  })
  await once(front.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void front.close())

  return {
    ...rig,
    url: `ws://127.0.0.1:${(front.address() as AddressInfo).port}`,
    /** The wire, the server's files and the store's export, once the server has all that came before. */
    async allThatLeft(store): Promise<string> {
      await store.dispatch({ type: 'the end' })
      const { dir } = rig.inspector
      const files = () =>
        readdirSync(dir, { recursive: true, withFileTypes: true })
          .filter((entry) => entry.isFile())
          .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'utf8'))
          .join()
      await expect.poll(files).toContain('the end')
      expect(wire).toContain('the end')
      return wire + files() + (await store.retrace?.export())
    },
  }
}
