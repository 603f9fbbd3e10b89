import { once } from 'node:events'
import { createServer } from 'node:http'
import { chromium, type Page } from 'playwright'
import { describe, expect, onTestFinished, test } from 'vitest'
import { findChrome } from '../../../scripts/chrome.mjs'
import { useBrowser } from '../../support/browser.ts'
import { startTestInspector } from '../../support/inspector.ts'
import { freePort } from '../../support/processes.ts'
import { startRig } from '../../support/stores.ts'
import { useProject, withEsbuild } from './bundle.ts'

const browser = useBrowser()
const project = useProject()

/** Serves a page that runs each of the sources as a bundle of its own, and gives its address. */
async function servePage(sources: string[], headers: object = {}): Promise<string> {
  const scripts = await Promise.all(
    sources.map((source) => withEsbuild(project.entry(source), 'development')),
  )
  const tags = scripts.map((_, index) => `<script src="/${index}"></script>`).join('')
  const server = createServer(({ url }, response) => {
    const script = scripts[Number.parseInt(url!.slice(1))]
    response.writeHead(200, {
      'Content-Type': script ? 'text/javascript' : 'text/html',
      ...headers,
    })
    response.end(script ?? `<!doctype html><body><main></main>${tags}`)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void [server.close(), server.closeAllConnections()])
  return `http://127.0.0.1:${(server.address() as any).port}`
}

async function open(address: string, given?: Page) {
  const page = given ?? (await browser.newPage())
  const hints: string[] = []
  const sockets: string[] = []
  const probes: string[] = []
  page.on('console', (message) => /^Retrace/.test(message.text()) && hints.push(message.text()))
  page.on('websocket', (socket) => sockets.push(socket.url()))
  page.on('request', (request) => /retrace-probe/.test(request.url()) && probes.push(request.url()))
  await page.goto(address)
  return { page, hints, sockets, probes }
}

const makeStore = (url: string) => `
  import { legacy_createStore } from 'redux'
  import { retrace } from 'redux-retrace'
  const reducer = (n = 0, { type }) => (type === 'inc' ? n + 1 : n)
  window.makeStore = () => (window.store = legacy_createStore(reducer, retrace({ url: '${url}' })))`
const START = "makeStore().dispatch({ type: 'inc' })"
const absentUrl = async () => `ws://127.0.0.1:${await freePort()}`

describe('a page that mocks the network', () => {
  const MOCKS = {
    'mock-socket': "import { Server } from 'mock-socket'; new Server('ws://127.0.0.1:1')",
    'a proxy that throws': `
      const refuse = () => { throw new Error('unhandled') }
      window.WebSocket = new Proxy(WebSocket, { construct: refuse })
      window.fetch = refuse`,
  }
  test.each(
    Object.keys(MOCKS).flatMap((mock) => [
      [mock, 'before'],
      [mock, 'after'],
    ]),
  )('with %s, %s the agent loads, finds an inspector that starts late', async (mock, order) => {
    const url = await absentUrl()
    const scripts = [makeStore(url), MOCKS[mock]]
    const { page, probes } = await open(
      await servePage([...(order === 'before' ? scripts.reverse() : scripts), START]),
    )
    await expect.poll(() => probes.length).toBeGreaterThan(0)
    const viewer = await (await startTestInspector({ port: Number(new URL(url).port) })).viewer()
    await expect.poll(() => viewer.sessions[0]?.actions).toBe(1)
    expect(await page.evaluate('frames.length + document.querySelectorAll("iframe").length')).toBe(
      0,
    )
  })
})

test('an absent inspector costs one failed handshake and one hint, and is found later', async () => {
  const url = await absentUrl()
  const { hints, sockets, probes } = await open(await servePage([makeStore(url), START]))
  await expect.poll(() => probes.length).toBeGreaterThan(6)
  expect([sockets.length, hints]).toEqual([1, [expect.stringMatching(/no inspector.*npx retrace/)]])
  const viewer = await (await startTestInspector({ port: Number(new URL(url).port) })).viewer()
  await expect.poll(() => viewer.sessions[0]?.actions).toBe(1)
})

test.each(['before', 'after'])(
  'what a page does as it unloads is recorded, with a listener from %s the store was made',
  async (order) => {
    const rig = await startRig()
    const store = `
      import { legacy_createStore } from 'redux'
      import { retrace } from 'redux-retrace'
      const first = { rows: Array.from({ length: 5000 }, () => ({ count: 0 })) }
      const reducer = (old, { type }) => (type === 'left' ? (old.rows[4000].count++, { ...old }) : old)
      window.store = legacy_createStore(reducer, first, retrace({ url: '${rig.url}' }))`
    const listener = "addEventListener('pagehide', () => store.dispatch({ type: 'left' }))"
    const { page } = await open(
      await servePage(order === 'before' ? [listener, store] : [store, listener]),
    )
    await page.evaluate('store.retrace.flush()')
    const { history } = await rig.recording()

    await page.goto('about:blank')
    await expect.poll(() => (history.latest as any).rows[4000].count).toBe(1)
    expect(history.entries).toMatchObject([{ action: { type: 'left' } }])
  },
)

describe('the hint names the cause', () => {
  async function expectHint(address: string, hint: RegExp, page?: Page) {
    const { hints } = await open(address, page)
    await expect.poll(() => hints).toEqual([expect.stringMatching(hint)])
    expect(hints[0]).not.toMatch('npx retrace')
  }

  test('of a refusal, in the app and in the window', async () => {
    const inspector = await startTestInspector({ token: 'secret' })
    const address = await servePage([makeStore(`ws://127.0.0.1:${inspector.port}`), START])
    await expectHint(address, /refused this app.*token/)
    const window = await browser.newPage()
    await window.goto(inspector.url)
    await window
      .getByRole('alert')
      .filter({ hasText: /Refused.*token/ })
      .waitFor()
  })

  test("of a page's Content-Security-Policy", async () => {
    const { agentUrl } = await startTestInspector()
    const policy = { 'Content-Security-Policy': "connect-src 'self'" }
    await expectHint(await servePage([makeStore(agentUrl), START], policy), /connect-src/)
  })

  test('of a server that is no inspector', async () => {
    const url = (await servePage([])).replace('http', 'ws')
    await expectHint(await servePage([makeStore(url), START]), /does not answer as an inspector/)
  })

  test('of a public page without Local Network Access', async () => {
    const { agentUrl } = await startTestInspector()
    const address = await servePage([makeStore(agentUrl), START])
    const own = await chromium.launch({
      executablePath: await findChrome(),
      args: [`--ip-address-space-overrides=${new URL(address).host}=public`],
    })
    onTestFinished(() => own.close())
    await expectHint(address, /Local Network Access/, await own.newPage())
  })
})

test('with zone.js, the agent has no task in the app’s zone, but its commands run there', async () => {
  const rig = await startRig()
  const { page } = await open(
    await servePage([
      "import 'zone.js'",
      makeStore(rig.url),
      `window.tasks = []
      window.renders = []
      const app = Zone.current.fork({
        name: 'app',
        onScheduleTask: (parent, _, zone, task) => (tasks.push(task.source), parent.scheduleTask(zone, task)),
      })
      app.run(() => makeStore().subscribe(() => renders.push(Zone.current.name)))
      window.add = () => app.run(() => void store.dispatch({ type: 'inc' }))`,
    ]),
  )
  await page.evaluate('add()')
  await page.evaluate('store.retrace.flush()')
  await rig.dispatch({ type: 'inc' })
  await rig.jump(1)
  await rig.jump(null)
  await page.evaluate('add()')
  await rig.inspector.close()
  const viewer = await (await startTestInspector({ port: rig.inspector.port })).viewer()
  await expect.poll(() => viewer.sessions[0]?.actions).toBe(3)
  expect(await page.evaluate('[tasks, renders]')).toEqual([[], Array(5).fill('app')])
})

describe('register', () => {
  const REGISTER = "import 'redux-retrace/register';"
  const TOOLKIT = `import { configureStore } from '@reduxjs/toolkit'
    window.makeStore = (options) => configureStore({ reducer: () => 0, ...options });`
  const REDUX = `import { legacy_createStore } from 'redux'
    window.makeStore = () => legacy_createStore(() => 0);`
  const render = (store: string) => `
    import { createElement } from 'react'
    import { createRoot } from 'react-dom/client'
    import { Provider } from 'react-redux'
    const store = ${store}
    createRoot(document.querySelector('main')).render(store ? createElement(Provider, { store }, 'app') : 'app')`

  /** The page's timer was started after the agent's first, and is as long. */
  async function hintsOf(sources: string[]) {
    const { page, hints } = await open(await servePage(sources))
    await page.evaluate('new Promise((resolve) => setTimeout(resolve, 3000))')
    return hints
  }

  test.each([
    [
      'Redux Toolkit loaded by an earlier chunk',
      [TOOLKIT, REGISTER, render('makeStore()')],
      /not recorded.*earlier script or chunk/,
    ],
    [
      'a createStore that reads no globals',
      [REGISTER + REDUX, 'makeStore()'],
      /createStore never reads them.*composeWithDevTools/,
    ],
    [
      'devTools: false',
      [REGISTER + TOOLKIT, render('makeStore({ devTools: false })')],
      /not recorded.*devTools: false/,
    ],
  ])('says what to add for %s', async (_name, sources, hint) => {
    const { hints } = await open(await servePage(sources))
    await expect.poll(() => hints).toEqual([expect.stringMatching(hint)])
  })

  test.each([
    ['a store that is yet to be made', [REGISTER + TOOLKIT]],
    ['a React app that has yet to load its store', [REGISTER, render('undefined')]],
  ])('is silent about %s', async (_name, sources) => {
    expect(await hintsOf(sources)).toEqual([])
  })
})
