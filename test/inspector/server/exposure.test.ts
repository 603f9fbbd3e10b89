import { chmodSync, readdirSync, statSync } from 'node:fs'
import { once } from 'node:events'
import { createServer, Server } from 'node:http'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { useBrowser } from '../../support/browser.ts'
import { startTestInspector, temporaryDirectory } from '../../support/inspector.ts'
import { cli } from '../../support/processes.ts'
import { calculator, storeOf } from '../../support/stores.ts'
import { recordRun } from './raw-agent.ts'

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

test('--allow-origin null lets a sandboxed frame of any page record, and not read', async () => {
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
  expect(strict.printed.join()).toMatch(/--allow-origin null.*any site/)
})
