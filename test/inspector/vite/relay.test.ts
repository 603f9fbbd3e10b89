import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { createServer, request } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { expect, onTestFinished, test, vi } from 'vitest'
import { WebSocket, WebSocketServer } from 'ws'
import { connectViewer, startTestInspector } from '../../support/inspector.ts'
import { freePort } from '../../support/processes.ts'
import { add, calculator, storeOf } from '../../support/stores.ts'
import { connectRaw, counterLines, openMessage } from '../server/raw-agent.ts'
import { status, upgrade } from '../server/requests.ts'
import { startVite } from './dev-server.ts'

test.each(['/', '/shop/'])(
  'under the base %s, a store records and takes commands',
  async (base) => {
    const { relayUrl, inspectorUrl } = await startVite({}, { base })
    const store = storeOf(calculator, { url: relayUrl })
    store.dispatch(add(2))
    await store.retrace.flush()
    const viewer = await connectViewer(inspectorUrl)
    await viewer.jump(viewer.sessions[0].id, 0)
    expect(store.getState()).toEqual({ n: 0 })
  },
)

test('whoever reaches Vite gets no token, reads no run and controls no app', async () => {
  const token = 'open-sesame'
  const { relayUrl, origin } = await startVite({ token })
  expect(await (await fetch(`${origin}/@redux-retrace/setup`)).text()).toMatch(
    /^(?![^]*(open-sesame|token))[^]*installGlobals/,
  )
  for (const path of ['/__retrace/api/sessions', '/api/sessions/__retrace'])
    expect(await (await fetch(origin + path)).text()).not.toContain('[')

  const asViewer = origin.replace('http', 'ws') + `/viewer/__retrace?token=${token}`
  const command = { type: 'command', request: 1, command: { type: 'reset' } }
  for (const url of [relayUrl, asViewer]) {
    for (const message of [{ type: 'watch' }, { type: 'delete', request: 1 }, command]) {
      const client = await connectRaw(url)
      client.send({ ...message, session: 'run' })
      expect((await client.closed).reason).toMatch('expected a valid "type"')
    }
  }
})

test('through Vite, no run but its own is open to an app, live or ended', async () => {
  const { relayUrl, inspectorUrl } = await startVite()
  const [direct, neighbour] = [await connectRaw(inspectorUrl), await connectRaw(relayUrl)]
  await direct.open('keyless')
  await neighbour.open('keyed', {}, 'secret')
  await neighbour.record('keyed', counterLines(1, 2))

  const attempts = async () => {
    for (const session of ['keyless', 'keyed']) {
      for (const key of [undefined, '', 'guess']) {
        const intruder = await connectRaw(relayUrl)
        intruder.send(openMessage(session, {}, key))
        expect((await intruder.closed).reason).toMatch('belongs to another recording')
      }
      const writer = await connectRaw(relayUrl)
      writer.send({ type: 'records', session }, counterLines(3, 3))
      expect((await writer.closed).reason).toMatch('"open" before "records"')
    }
  }
  await attempts()
  expect(await neighbour.record('keyed', counterLines(3, 3))).toBe(3)
  for (const { socket } of [direct, neighbour]) socket.close()
  await Promise.all([direct.closed, neighbour.closed])
  await attempts()
  expect(await (await connectRaw(relayUrl)).open('keyed', {}, 'secret')).toBe(3)
})

test("Vite's own pages and those that its config names may record, and no other site's", async () => {
  const { relayUrl, printed } = await startVite(
    { allowOrigin: ['https://named.test'] },
    { server: { allowedHosts: ['.tunnel.test'], cors: { origin: [/^https:\/\/backend\.test$/] } } },
  )
  const admitted = [
    { origin: 'http://localhost:8000' },
    { origin: 'https://named.test' },
    { origin: 'https://backend.test' },
    { origin: 'http://192.0.2.1:5173', host: '192.0.2.1:5173' },
    { origin: 'https://mine.tunnel.test', host: 'mine.tunnel.test' },
    { origin: 'https://proxy.test', 'x-forwarded-host': 'proxy.test' },
  ]
  const refused = [
    { origin: 'https://other.test' },
    { origin: 'null' },
    { origin: 'http://localhost.other.test' },
    { origin: 'https://theirs.tunnel.test', host: 'mine.tunnel.test' },
    { origin: 'http://rebound.test:5173', host: 'rebound.test:5173' },
    { origin: 'http://nottunnel.test', host: 'nottunnel.test' },
  ]
  for (const headers of admitted) expect(await upgrade(relayUrl, headers), headers.origin).toBe(101)
  for (const headers of refused) expect(await upgrade(relayUrl, headers), headers.origin).toBe(403)
  expect(printed.join('\n')).toContain("give the plugin allowOrigin: ['https://other.test']")
  expect(printed.join('\n')).not.toContain('--allow')
})

test('CORS that is open to all admits no other site', async () => {
  const { relayUrl } = await startVite({}, { server: { cors: { origin: true } } })
  expect(await upgrade(relayUrl, { origin: 'https://other.test' })).toBe(403)
})

test('behind a proxy that rewrites Host, the origin from which the page loads may record', async () => {
  const { relayUrl, origin } = await startVite()
  const page = { origin: 'https://proxy.test' }
  await status(`${origin}/main.js`, { ...page, 'sec-fetch-site': 'cross-site' })
  expect(await upgrade(relayUrl, page)).toBe(403)
  await status(`${origin}/main.js`, { ...page, 'sec-fetch-site': 'same-origin' })
  expect(await upgrade(relayUrl, page)).toBe(101)
})

test('a probe tells a page whether it would be let in', async () => {
  const { origin } = await startVite()
  const probe = async (headers = {}) =>
    (await fetch(`${origin}/__retrace?retrace-probe`, { headers })).json()
  expect(await probe()).toEqual({ name: 'redux-retrace' })
  expect((await probe({ origin: 'https://other.test' })).refusal).toContain('allowOrigin')
})

test('the relay gives the token to an inspector elsewhere, and passes its refusal on', async () => {
  const { appUrl, port } = await startTestInspector({ token: 'open-sesame' })
  expect(await upgrade((await startVite({ url: appUrl })).relayUrl)).toBe(101)
  const stale = await startVite({ url: `ws://127.0.0.1:${port}/?token=record-${'0'.repeat(32)}` })
  expect(await upgrade(stale.relayUrl)).toBe(502)
  expect(stale.printed.join()).toContain('gave a wrong token')
})

test('a trace is read from Vite, whatever origin the page names', async () => {
  const asked = vi.fn((_, response) => response.end('other'))
  const bystander = createServer(asked)
  const origin = `http://127.0.0.1:${await freePort()}`
  await once(bystander.listen(Number(new URL(origin).port), '127.0.0.1'), 'listening')
  onTestFinished(() => void bystander.close())
  const { relayUrl, inspectorUrl, server } = await startVite()
  writeFileSync(join(server.config.root, 'main.js'), 'dispatch()')

  await (await connectRaw(relayUrl, { origin })).open('run')
  const body = JSON.stringify({ session: 'run', stack: `at f (${origin}/main.js:1:1)` })
  const answer = await fetch(`${inspectorUrl}/api/trace`, { method: 'POST', body })
  expect((await answer.json()).frames[0].source.lines[0]).toBe('dispatch()')
  expect(asked).not.toHaveBeenCalled()
})

async function startBackend() {
  const { server: vite } = await startVite(
    {},
    { server: { middlewareMode: true }, appType: 'custom' },
  )
  const server = createServer((request, response) =>
    vite.middlewares(request, response, async () => response.end(`got ${await text(request)}`)),
  )
  const port = await freePort()
  await once(server.listen(port, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  await fetch(`http://127.0.0.1:${port}`)
  return { vite, server, port, url: `ws://127.0.0.1:${port}` }
}

test("in middleware mode, the app's own WebSocket server sees its sockets alone", async () => {
  const { server, url } = await startBackend()
  const paths: unknown[] = []
  new WebSocketServer({ server }).on('connection', (_, { url }) => paths.push(url))
  expect(await (await connectRaw(`${url}/__retrace`)).open('run')).toBe(0)
  const chat = new WebSocket(`${url}/chat`)
  await once(chat, 'open')
  chat.terminate()
  expect(paths).toEqual(['/chat'])
})

test('in middleware mode, the way in is open as soon as Vite has restarted', async () => {
  const { vite, url } = await startBackend()
  await vite.restart()
  expect(await upgrade(`${url}/__retrace`)).toBe(101)
})

test('in middleware mode, a server that takes no upgrades still answers them as requests', async () => {
  const { port, url } = await startBackend()
  expect(await upgrade(`${url}/__retrace`)).toBe(101)
  const headers = { connection: 'Upgrade', upgrade: 'h2c' }
  const post = request({ host: '127.0.0.1', port, method: 'POST', headers }).end('a body')
  const [response] = await once(post, 'response')
  expect(await text(response)).toBe('got a body')
})
