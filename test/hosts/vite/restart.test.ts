import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { retrace } from 'redux-retrace/vite'
import { expect, onTestFinished, test } from 'vitest'
import { isRetraceAt } from '../../../inspector/sources/server.ts'
import { connectViewer, temporaryDirectory } from '../../support/inspector.ts'
import { freePort } from '../../support/processes.ts'
import { add, calculator, storeOf } from '../../support/stores.ts'

const cases = [
  ...['vite5', 'vite6', 'vite7', 'vite'].map((vite) => ({ vite, bundledDev: false })),
  { vite: 'vite', bundledDev: true },
].flatMap((it) => [false, true].map((middlewareMode) => ({ ...it, middlewareMode })))

test.each(cases)(
  'the inspector outlasts a restart, and ends with Vite: $vite, middleware mode $middlewareMode, bundledDev $bundledDev',
  async ({ vite, middlewareMode, bundledDev }) => {
    const [root, port, vitePort] = [temporaryDirectory(), await freePort(), await freePort()]
    writeFileSync(join(root, 'index.html'), '<title>app</title>')
    const backend = createServer((request, response) => server.middlewares(request, response))
    const server = await (
      await import(vite)
    ).createServer({
      root,
      configFile: false,
      logLevel: 'error',
      plugins: [retrace({ port, save: false })],
      optimizeDeps: { noDiscovery: true },
      experimental: { bundledDev },
      server: {
        host: '127.0.0.1',
        port: vitePort,
        watch: null,
        ...(middlewareMode && { middlewareMode, hmr: { server: backend } }),
      },
    })
    onTestFinished(() => server.close())
    onTestFinished(() => void backend.close().closeAllConnections())
    if (middlewareMode) await once(backend.listen(vitePort, '127.0.0.1'), 'listening')
    else await server.listen()
    const loadPage = async () =>
      (await fetch(`http://127.0.0.1:${vitePort}`, { headers: { connection: 'close' } })).text()

    await loadPage()
    const url = `http://127.0.0.1:${port}`
    const viewer = await connectViewer(url)
    const store = storeOf(calculator, { url: `ws://127.0.0.1:${vitePort}/__retrace` })
    store.dispatch(add(1))
    await store.retrace.flush()
    await server.restart()
    await loadPage()
    store.dispatch(add(1))
    await store.retrace.flush()
    await expect.poll(() => viewer.sessions).toMatchObject([{ actions: 2 }])
    store.retrace.close()
    await server.close()
    expect(await isRetraceAt(url)).toBe(false)
  },
)
