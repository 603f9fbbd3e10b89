import { chmodSync, readdirSync, statSync } from 'node:fs'
import { once } from 'node:events'
import { createServer, Server } from 'node:http'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { WebSocketServer } from 'ws'
import { toFrame } from '../../../core/protocol.ts'
import { encode } from '../../../core/values/encode.ts'
import { useBrowser } from '../../support/browser.ts'
import { startTestInspector, temporaryDirectory } from '../../support/inspector.ts'
import { cli, startScript, startServerProcess } from '../../support/processes.ts'
import { add, calculator, storeOf } from '../../support/stores.ts'
import { connectRaw, openMessage, recordRun } from './raw-agent.ts'
import { status } from './requests.ts'

const browser = useBrowser()

/** Serves a page that shows the cookies that it was asked with, and gives its port. */
async function startSite() {
  const site = createServer(({ headers }, response) =>
    response.setHeader('Content-Type', 'text/html').end(`<body>${headers.cookie ?? ''}`),
  )
  await once(site.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void site.close().closeAllConnections())
  return (site.address() as any).port
}

/** Listens in Retrace's place, and answers each run that opens with these messages. */
async function startStandIn(...answers: object[]) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 })
  await once(server, 'listening')
  onTestFinished(() => server.close())
  const keys: string[] = []
  server.on('connection', (socket) =>
    socket.on('message', (frame) => {
      const { type, session, key } = JSON.parse(String(frame).split('\n')[0])
      if (type !== 'open') return
      keys.push(key)
      for (const answer of answers) socket.send(toFrame({ ...answer, session } as any))
    }),
  )
  return { url: `ws://127.0.0.1:${(server.address() as any).port}`, keys }
}

test('the server listens on 127.0.0.1 alone, without TLS and without a token', async () => {
  const listen = vi.spyOn(Server.prototype, 'listen')
  onTestFinished(() => listen.mockRestore())
  const { port } = await startTestInspector()
  expect(listen.mock.contexts.map((server: any) => server.address().address)).toEqual(['127.0.0.1'])
  expect((await fetch(`http://127.0.0.1:${port}/api/sessions`)).status).toBe(200)
})

test("a directory that exists keeps its mode, and the recordings in it are their owner's alone", async () => {
  const dir = temporaryDirectory()
  chmodSync(dir, 0o755)
  await recordRun((await startTestInspector({ dir })).agentUrl, 'run', 1)
  const modes = ['.', ...readdirSync(dir)].map((name) => statSync(join(dir, name)).mode & 0o777)
  expect(modes).toEqual([0o755, 0o600, 0o600])
})

test('--token and ?token= in --url work as the variable does', async () => {
  const { url } = await startServerProcess('--port', 0, '--no-save', '--token', 'sesame')
  const { origin } = new URL(url)
  expect(await status(`${origin}/api/sessions`)).toBe(401)
  expect((await cli('sessions', '--url', `${origin}/?token=sesame`)).code).toBe(0)
})

test('each app opens its runs with a key of its own', async () => {
  const { url, keys } = await startStandIn()
  for (const count of [1, 2]) {
    startScript(`import { legacy_createStore } from 'redux'
      import { retrace } from 'redux-retrace'
      await legacy_createStore(() => 0, retrace({ url: '${url}' })).retrace.flush()`)
    await expect.poll(() => new Set(keys).size).toBe(count)
  }
  for (const key of keys) expect(key).toMatch(/^\w{16,}$/)
})

test("without its key, not even the server's token carries an app's run on", async () => {
  const { agentUrl, viewer } = await startTestInspector({ token: 'sesame' })
  await storeOf(calculator, { url: agentUrl }).retrace.flush()
  const [{ id }] = (await viewer()).sessions
  for (const key of [undefined, 'other']) {
    const other = await connectRaw(agentUrl)
    other.send(openMessage(id, {}, key))
    expect((await other.closed).reason).toMatch('belongs to another recording')
  }
})

test('an app obeys whatever listens at its url', async () => {
  const command = { type: 'dispatch', action: encode(add(5)) }
  const { url } = await startStandIn(
    { type: 'resume', sequence: 0 },
    { type: 'command', request: 1, command },
  )
  const store = storeOf(calculator, { url })
  await expect.poll(() => store.getState()).toEqual({ n: 5 })
})

test("no directive of the window's policy names a source elsewhere", async () => {
  const { url, agentUrl } = await startTestInspector()
  const policy = (await fetch(url)).headers.get('content-security-policy')!
  const sources = policy.split('; ').flatMap((directive) => directive.split(' ').slice(1))
  expect(sources.filter((it) => !/^'(none|self|nonce-.+)'$/.test(it))).toEqual([
    new URL(agentUrl).origin,
  ])
})

test('an action that is typed is parsed, never evaluated', async () => {
  const { url } = await startTestInspector()
  const store = storeOf(calculator, { url })
  await store.retrace.flush()
  const dispatch = (by: string) => cli('dispatch', `{ type: 'add', by: ${by} }`, '--url', url)
  expect([(await dispatch('1 + 1')).code, (await dispatch('5')).code]).toEqual([2, 0])
  expect(store.getState()).toEqual({ n: 5 })
})

test("the window's cookie goes to other ports of its host, and not to localhost", async () => {
  const { url } = await startTestInspector({ token: 'sesame' })
  const port = await startSite()
  const page = await browser.newPage()
  await page.goto(url)
  const cookiesAt = async (host: string) => (await page.goto(`http://${host}:${port}`))!.text()
  expect(await cookiesAt('127.0.0.1')).toContain('sesame')
  expect(await cookiesAt('localhost')).not.toContain('sesame')
})

test('--allow-origin null lets any sandboxed frame record, and not read, as the record token lets one', async () => {
  const page = await browser.newPage()
  await page.goto(`http://127.0.0.1:${await startSite()}`)
  await page.setContent('<iframe sandbox="allow-scripts" srcdoc="<p>"></iframe>')
  const opens = (address: string) =>
    page.frames()[1].evaluate(
      (url) =>
        new Promise((resolve) =>
          Object.assign(new WebSocket(url), {
            onopen: () => resolve(true),
            onerror: () => resolve(false),
          }),
        ),
      address,
    )
  const strict = await startTestInspector()
  const lax = await startTestInspector({ allowOrigin: ['null'] })
  const addresses = [strict.agentUrl, lax.agentUrl, `${lax.agentUrl}/viewer`]
  expect(await Promise.all(addresses.map(opens))).toEqual([false, true, false])
  expect(await opens((await startTestInspector({ token: 'sesame' })).appUrl)).toBe(true)
  expect(strict.printed.join()).toMatch(/--allow-origin null.*any site/)
})
