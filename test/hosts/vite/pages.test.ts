import { once } from 'node:events'
import { createServer } from 'node:http'
import { connect, createServer as createTcpServer, type Server, type Socket } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { freePort } from '../../support/processes.ts'
import { counterIn, runMainJob } from '../support/main-job.ts'
import { startViteApp } from './vite-app.ts'

const entry = (code: string) => ({ file: 'src/index.js', code: `${code}\n` })
/** A page whose whole script is `code`, beside the app's own. */
const ownPage = (code: string) => [
  {
    file: 'own.html',
    code: '<link rel="icon" href="data:,"><script type="module" src="/own.js"></script>',
  },
  {
    file: 'own.js',
    code: `import reducer from './reducer'\nimport { render } from './render'\n${code}`,
  },
]

async function listen(server: Server): Promise<number> {
  const sockets: Socket[] = []
  server.on('connection', (socket) => sockets.push(socket))
  onTestFinished(() => {
    server.close()
    for (const socket of sockets) socket.destroy()
  })
  const port = await freePort()
  await once(server.listen(port, '127.0.0.1'), 'listening')
  return port
}

test.each([
  ['plain', {}],
  ['with bundledDev', { config: '{ experimental: { bundledDev: true } }' }],
  ['in Vite 5', { tool: 'vite5/bin/vite.js' }],
  [
    'with a library that replaces WebSocket',
    { snippets: [entry("import { Server } from 'mock-socket'\nnew Server('ws://chat.test')")] },
  ],
])('the main job: %s', async (_, app) => {
  const { page, window, url, problems, port, agentSockets } = await startViteApp(app)
  await page.goto(url)
  await runMainJob(window, counterIn(page))
  expect([...agentSockets]).toEqual([`ws://127.0.0.1:${port}/__retrace`])
  expect(problems()).toEqual([])
})

test('the main job over https, under a base and through a tunnel, with source lines', async () => {
  const { page, window, port, problems, agentSockets } = await startViteApp({
    config:
      "{ base: '/shop/', plugins: [(await import('@vitejs/plugin-basic-ssl')).default()], server: { allowedHosts: ['tunnel.test'] } }",
  })
  const tunnel = await listen(
    createTcpServer((near) => {
      const far = connect(port, '127.0.0.1')
      near.pipe(far).pipe(near)
      near.on('error', () => {}).on('close', () => far.destroy())
      far.on('error', () => near.destroy())
    }),
  )
  await page.goto(`https://tunnel.test:${tunnel}/shop/`)
  await runMainJob(window, counterIn(page))
  expect([...agentSockets]).toEqual([`wss://tunnel.test:${tunnel}/shop/__retrace`])
  expect(problems()).toEqual([])
  await window.row('counter/added').first().click()
  await window.tab('Trace')
  await window.shows('.onclick =')
})

test("the main job in a backend's own page", async () => {
  const { page, window, url, problems } = await startViteApp({
    config: "{ appType: 'custom', optimizeDeps: { entries: ['src/index.js'] } }",
  })
  const html = `<link rel="icon" href="data:,"><script type="module" src="${url}src/index.js"></script>`
  const backend = await listen(
    createServer((_, response) => response.setHeader('Content-Type', 'text/html').end(html)),
  )
  await page.goto(`http://localhost:${backend}`)
  await runMainJob(window, counterIn(page))
  expect(problems()).toEqual([])
})

test('the main job in React Router as a framework', async () => {
  const { page, window, url, problems, vite } = await startViteApp({
    app: 'react-router',
    config: "(await import('./vite.config.js')).default",
    tool: '@react-router/dev/bin.js',
  })
  await page.goto(url, { timeout: 150_000 })
  await runMainJob(window, counterIn(page))
  expect(problems()).toEqual([])
  expect(vite.stderr).not.toContain('Retrace')
})

test("however a store comes to Retrace, it is recorded once, through Vite, with the plugin's options", async () => {
  const { page, url, inspector, agentSockets, port, problems } = await startViteApp({
    options: "{ redact: ['password'], ignore: [/^chart/] }",
    snippets: ownPage(`import 'redux-retrace/register'
      import { configureStore } from '@reduxjs/toolkit'
      import { connect, retrace } from 'redux-retrace'
      import { retraceMiddleware } from 'redux-retrace/dev'
      const preloadedState = { count: 0, password: 'hunter2' }
      const make = (more) => configureStore({ reducer, preloadedState, ...more })
      const enhanced = (name) => ({ enhancers: (all) => all().prepend(retrace({ name })) })
      const connection = connect({ name: 'connect' })
      connection.init(preloadedState)
      globalThis.stores = [
        connection,
        make({ devTools: { name: 'chart 1' } }),
        make({ devTools: false, ...enhanced('chart 2') }),
        make({ devTools: { name: 'globals' } }),
        make(enhanced('both')),
        make({ devTools: false, ...enhanced('enhancer') }),
        make({ devTools: false, middleware: () => [retraceMiddleware({ name: 'middleware' })] }),
      ]`),
  })
  await page.goto(`${url}own.html`)
  const viewer = await inspector.viewer()
  await expect
    .poll(() => viewer.sessions.map(({ app }) => app).sort())
    .toEqual(['both', 'connect', 'enhancer', 'globals', 'middleware'])
  for (const { id } of viewer.sessions) {
    const { history } = await viewer.load(id)
    await expect.poll(() => history.base).toMatchObject({ count: 0 })
    expect(history.base).not.toMatchObject({ password: 'hunter2' })
  }
  expect([...agentSockets]).toEqual([`ws://127.0.0.1:${port}/__retrace`])
  expect(problems()).toEqual([])
})

test("Persist keeps what `redact` hides in the app's own storage", async () => {
  const { page, url } = await startViteApp({ options: "{ redact: ['payload'] }" })
  await page.goto(`${url}?debug_session=bug`)
  await counterIn(page).add()
  await page.reload()
  await expect.poll(counterIn(page).count).toBe(1)
  expect(await page.evaluate(() => Object.values(localStorage).join())).toContain('"payload":1')
})

test('a createStore that reads no globals gets the line to add, once', async () => {
  const { page, url, problems } = await startViteApp({
    snippets: ownPage(`import { legacy_createStore as createStore } from 'redux'
      createStore(reducer)
      render(createStore(reducer))`),
  })
  await page.goto(`${url}own.html`)
  await expect.poll(problems).toHaveLength(1)
  await counterIn(page).add()
  expect(problems()).toEqual([expect.stringContaining('createStore(reducer, composeWithDevTools(')])
})

test('with that line, the main job runs and nothing is said', async () => {
  const { page, window, url, problems } = await startViteApp({
    snippets: ownPage(`import { legacy_createStore as createStore } from 'redux'
      import { composeWithDevTools } from 'redux-retrace/dev'
      render(createStore(reducer, composeWithDevTools()))`),
  })
  await page.goto(`${url}own.html`)
  await runMainJob(window, counterIn(page))
  expect(problems()).toEqual([])
})
