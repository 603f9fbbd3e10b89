import { readdirSync, readFileSync } from 'node:fs'
import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { PROTOCOL_VERSION } from '../../../core/protocol.ts'
import { headerLine } from '../../../core/recording/records.ts'
import { assertParsable } from '../../../inspector/server/json-size.ts'
import { limits, MEGABYTE } from '../../../inspector/server/limits.ts'
import { startTestInspector } from '../../support/inspector.ts'
import { connectRaw, counterLine, recordRun } from './raw-agent.ts'

// Each limit of docs/security.md, scaled down: exactly at it, and one past it.

const LIMIT = 10_000

/** Record `n` with exactly that many bytes, its newline included. */
const lineOf = (n: number, bytes: number): string =>
  counterLine(n, 'x'.repeat(bytes - counterLine(n).length))

async function appWithRun(url: string, session: string) {
  const app = await connectRaw(url)
  await app.open(session)
  await app.record(session, counterLine(1))
  return app
}

test('docs/security.md states the figures that the server has', () => {
  const [, table] = readFileSync('docs/security.md', 'utf8').split('## Limits')
  const cells = [...table.matchAll(/^\|[^|]+\| ([\d,; ]+)/gm)]
  const stated = cells.flatMap(([, cell]) => cell.replaceAll(',', '').match(/\d+/g)!.map(Number))
  const { messageBytes, fileBytes, recordingBytes, unsavedBytes } = limits
  expect(stated).toEqual([
    ...[messageBytes, fileBytes, recordingBytes, unsavedBytes].map((bytes) => bytes / MEGABYTE),
    ...[limits.nesting, limits.sockets, limits.storesPerSocket, limits.runs],
  ])
})

test('a message past the limit closes its socket', async () => {
  const { agentUrl } = await startTestInspector({}, { messageBytes: LIMIT })
  const app = await connectRaw(agentUrl)
  app.socket.send('{"type":"ping"}'.padEnd(LIMIT))
  await app.next('pong')
  app.socket.send('{"type":"ping"}'.padEnd(LIMIT + 1))
  expect((await app.closed).code).toBe(1009)
})

test('a line that comes in pieces has the limit of a message', async () => {
  const { agentUrl } = await startTestInspector({}, { messageBytes: LIMIT })
  const app = await appWithRun(agentUrl, 'run')
  const sendInHalves = (line: string) => {
    for (const half of [line.slice(0, LIMIT / 2), line.slice(LIMIT / 2)])
      app.send({ type: 'records', session: 'run' }, half)
  }
  sendInHalves(lineOf(2, LIMIT + '\n'.length))
  expect((await app.next('stored')).sequence).toBe(2)
  sendInHalves(lineOf(3, LIMIT + '\n'.length + 1))
  expect((await app.closed).reason).toMatch('larger than the limit')
})

test.each([
  ['with its length', (text: string) => text],
  ['as a stream', (text: string) => Readable.toWeb(Readable.from([Buffer.from(text)]))],
  ['zipped', (text: string) => gzipSync(text)],
])('an imported file, sent %s', async (_, bodyOf) => {
  const fileBytes = 2_000_000
  const { url } = await startTestInspector({}, { fileBytes })
  const post = async (bytes: number) => {
    const init: any = { method: 'POST', body: bodyOf('{"n":1}'.padEnd(bytes)), duplex: 'half' }
    return (await fetch(`${url}/api/import`, init)).json()
  }
  expect((await post(fileBytes + 1)).error).toMatch('larger than the limit of 1.91 MB')
  expect(await post(fileBytes)).toEqual({ session: expect.any(String) })
})

test.each([
  ['one recording', true, { recordingBytes: LIMIT }],
  ['all unsaved recordings', false, { unsavedBytes: LIMIT }],
])('%s', async (_, save, lower) => {
  const inspector = await startTestInspector({ save }, lower)
  const app = await appWithRun(inspector.agentUrl, 'run')
  const viewer = await inspector.viewer()
  expect(await app.record('run', lineOf(2, LIMIT - viewer.sessions[0].bytes))).toBe(2)
  app.send({ type: 'records', session: 'run' }, counterLine(3))
  expect((await app.closed).reason).toMatch('reached the limit')
  expect((await viewer.load('run')).history.entries).toHaveLength(1)

  await expect(inspector.importFile(`{"a":"${'x'.repeat(LIMIT)}"}`)).rejects.toThrow(
    'reached the limit',
  )
  expect((await inspector.viewer()).sessions.map(({ id }) => id)).toEqual(['run'])
  expect(readdirSync(inspector.dir)).toHaveLength(save ? 2 : 0)
})

test('an import that can never fit in memory costs no earlier run', async () => {
  const inspector = await startTestInspector({ save: false }, { unsavedBytes: LIMIT })
  await recordRun(inspector.agentUrl, 'earlier', 2)
  await expect(inspector.importFile(`{"a":"${'x'.repeat(LIMIT)}"}`)).rejects.toThrow('limit')
  expect((await inspector.viewer()).sessions.map(({ id }) => id)).toEqual(['earlier'])
})

test('JSON is refused one level past the limit on nesting', () => {
  const nested = (depth: number) => Buffer.from('['.repeat(depth) + ']'.repeat(depth))
  expect(() => assertParsable(nested(limits.nesting))).not.toThrow()
  expect(() => assertParsable(nested(limits.nesting + 1))).toThrow('nests deeper')
})

test('connections, and the stores on one, are refused past their limits', async () => {
  const { agentUrl } = await startTestInspector({}, { sockets: 2, storesPerSocket: 2 })
  const [app] = [await connectRaw(agentUrl), await connectRaw(agentUrl)]
  await expect(connectRaw(agentUrl)).rejects.toThrow('503')

  for (const session of ['a', 'b']) await app.open(session)
  const header = headerLine({ session: 'c', app: 'counter', started: 1, can: [] })
  app.send({ type: 'open', protocol: PROTOCOL_VERSION, session: 'c', header })
  expect((await app.closed).reason).toMatch('limit of 2 open stores')
  await expect.poll(() => connectRaw(agentUrl)).toBeDefined()
})

test('no more runs are kept than the limit allows', async () => {
  const first = await startTestInspector()
  for (const id of ['a', 'b', 'c']) await recordRun(first.agentUrl, id, 1)
  await first.close()
  const keptWith = async (runs: number) =>
    (await (await startTestInspector({ dir: first.dir }, { runs })).viewer()).sessions.length
  expect([await keptWith(3), await keptWith(2)]).toEqual([3, 2])
})
