import { readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import basicSsl from '@vitejs/plugin-basic-ssl'
import { retrace } from 'redux-retrace/vite'
import { createServer, type InlineConfig } from 'vite'
import { expect, onTestFinished, test } from 'vitest'
import { connectMcp } from '../../inspector/mcp/mcp-client.ts'
import { useBrowser } from '../../support/browser.ts'
import { startTestInspector, temporaryDirectory } from '../../support/inspector.ts'
import { cli, cliJson, freePort } from '../../support/processes.ts'
import { BUY, createTracedApp, followPage, REFUND, TOTAL } from './traced-app.ts'

const browser = useBrowser()

async function openInVite(root: string, inspectorUrl: string, config: InlineConfig = {}) {
  writeFileSync(join(root, 'index.html'), '<script type="module" src="/src/index.js"></script>')
  const vite = await createServer({
    root,
    configFile: false,
    mode: 'development',
    logLevel: 'error',
    ...config,
    server: { host: '127.0.0.1', port: await freePort(), ...config.server },
  })
  onTestFinished(() => vite.close())
  await vite.listen()
  const page = await browser.newPage({ ignoreHTTPSErrors: true })
  await page.goto(vite.resolvedUrls!.local[0])
  return { vite, page, run: await followPage(inspectorUrl, page) }
}

/** A project whose directory is known before its inspector's port is. */
async function startProject(rootOf = (dir: string) => dir) {
  const port = await freePort()
  const app = createTracedApp(`ws://127.0.0.1:${port}`)
  const root = rootOf(app.dir)
  return { app, root, inspector: await startTestInspector({ port, root }) }
}

const bought = (dir: string) => ({
  mapped: true,
  file: 'src/buy.js',
  line: 6,
  code: BUY,
  path: join(dir, 'src/buy.js'),
})

test('a trace outlasts an edit, the dev server, the inspector and an export', async () => {
  const { app, root, inspector } = await startProject()
  const { vite, page, run } = await openInVite(root, inspector.url)
  await page.evaluate('void buy()')
  await expect.poll(() => run.recording.traces.size).toBe(1)
  expect(await run.written(1, ['cart', 'total'])).toMatchObject({
    file: 'src/cart.js',
    line: 8,
    code: TOTAL,
  })

  app.addLinesAbove('src/buy.js')
  expect(await run.dispatched(1)).toMatchObject(bought(app.dir))
  await page.close()
  await vite.close()
  await inspector.close()
  const restarted = await startTestInspector({ dir: inspector.dir, root })
  expect(await run.dispatched(1, restarted.url)).toMatchObject(bought(app.dir))

  const file = join(temporaryDirectory(), 'bug.retrace')
  const source = ['--url', restarted.url, '--session', run.session]
  await cli('export', file, ...source)
  expect((await cli('trace', 1, '--session', file)).stdout).toContain(`6 | ${BUY}`)
  await cli('export', file, '--no-source', ...source)
  expect(readFileSync(file, 'utf8')).not.toContain('cart.actions')
  const { dispatched } = await cliJson('trace', 1, '--session', file)
  expect(dispatched[0]).toMatchObject({ file: 'src/buy.js', line: 6, mapped: true })
})

test('code that runs on after an edit is mapped as it was, or not at all', async () => {
  const { app, root, inspector } = await startProject()
  const { vite, run } = await openInVite(root, inspector.url, { server: { hmr: false } })
  await run.call('buy')
  for (const [file, mark] of [
    ['src/buy.js', '// 2'],
    ['src/cart.js', '// 2'],
  ]) {
    app.addLinesAbove(file)
    await expect.poll(async () => (await vite.transformRequest(`/${file}`))?.code).toContain(mark)
  }
  expect(await run.call('refund')).toMatchObject({ mapped: true, line: 10, code: REFUND })
  expect(await run.written(1, ['cart', 'total'])).toMatchObject({
    mapped: false,
    code: undefined,
    reason: expect.stringContaining('has changed'),
  })
})

test('a module is mapped when only what it imports was updated', async () => {
  const { app, root, inspector } = await startProject()
  app.edit(
    'src/cart.js',
    (text) => `${text}import.meta.hot.accept()\nglobalThis.loads = (globalThis.loads ?? 0) + 1\n`,
  )
  const { page, run } = await openInVite(root, inspector.url)
  app.addLinesAbove('src/cart.js')
  await page.waitForFunction('loads > 1')
  expect(await run.call('buy')).toMatchObject(bought(app.dir))
})

test.each([
  ['a base', { base: '/shop/app/' }],
  ['a self-signed certificate', { plugins: [basicSsl()] }],
])('a trace has its source and its file with %s', async (_, config) => {
  const { app, root, inspector } = await startProject()
  const { run } = await openInVite(root, inspector.url, config)
  expect(await run.call('buy')).toMatchObject(bought(app.dir))
})

test('TypeScript under a root that is a link is mapped to its own lines', async () => {
  const link = join(temporaryDirectory(), 'link')
  const { app, inspector } = await startProject((dir) => (symlinkSync(dir, link), link))
  app.edit('src/buy.js', (text) => `interface Gone {\n  a: 1\n}\n${text}`)
  renameSync(join(app.dir, 'src/buy.js'), join(app.dir, 'src/buy.ts'))
  app.edit('src/index.js', (text) => text.replace('buy.js', 'buy.ts'))
  const { run } = await openInVite(app.dir, inspector.url)
  expect(await run.call('buy')).toMatchObject({
    file: 'src/buy.ts',
    line: 9,
    code: BUY,
    path: join(app.dir, 'src/buy.ts'),
  })
})

test("a second project's trace never leads to the first one's file", async () => {
  const { inspector } = await startProject()
  const twin = createTracedApp(inspector.agentUrl)
  const withPlugin = await openInVite(twin.dir, inspector.url, {
    plugins: [retrace({ url: inspector.url })],
  })
  expect(await withPlugin.run.call('buy')).toMatchObject(bought(twin.dir))

  const other = createTracedApp(inspector.agentUrl)
  other.addLinesAbove('src/buy.js')
  const frame = await (await openInVite(other.dir, inspector.url)).run.call('buy')
  expect(frame).toMatchObject({ line: 8, code: BUY })
  expect(frame.path ?? other.dir).toContain(other.dir)
})

test('through MCP alone, an assistant finds the guilty action and line, mends it and replays', async () => {
  const { app, root, inspector } = await startProject()
  const hotReload = `import.meta.hot.accept('./cart.js', ({ cart }) => {
    store.replaceReducer((state, action) => ({ cart: cart.reducer(state.cart, action) }))
    globalThis.isUpdated = true
  })`
  app.edit('src/store.js', (text) => text + hotReload)
  app.edit('src/buy.js', (text) => `${text}import.meta.hot.accept('./cart.js', () => {})`)
  const { page, run } = await openInVite(root, inspector.url)
  for (const name of ['refund', 'buy', 'refund']) await run.call(name)

  const mcp = await connectMcp(['--url', inspector.url, '--allow-control'], root)
  const [{ id, path }] = (await mcp.json('problems')).filter(({ title }) => title.includes('NaN'))
  expect((await mcp.json('action', { id })).action.payload).toBe('5 EUR')
  const { dispatched, written } = await mcp.json('trace', { id, path: path.join('.') })
  expect(dispatched[0]).toMatchObject({ file: 'src/buy.js', line: 6, mapped: true, library: false })

  const [{ file, line }] = written
  app.edit(file, (text) => {
    const lines = text.split('\n')
    return lines.with(line - 1, lines[line - 1].replace('Number', 'parseFloat')).join('\n')
  })
  await page.waitForFunction('globalThis.isUpdated')
  await mcp.texts('replay')
  expect(await mcp.json('state', { path: 'cart.total' })).toBe(-5)
})

test('a run that is replayed after an edit and a reload keeps its traces', async () => {
  const { app, root, inspector } = await startProject()
  const { page, run } = await openInVite(root, inspector.url)
  await run.call('buy')
  await inspector.close()
  const restarted = await startTestInspector({ port: inspector.port, dir: inspector.dir, root })
  const viewer = await restarted.viewer()
  await expect.poll(() => viewer.sessions).toMatchObject([{ live: true }])
  const reloaded = page.waitForEvent('load')
  app.addLinesAbove('src/buy.js')
  await reloaded

  const next = await followPage(restarted.url, page, run.session)
  await cliJson('replay', '--from', run.session, '--session', next.session, '--url', restarted.url)
  await expect.poll(() => next.recording.traces.size).toBe(1)
  expect(await next.dispatched(1)).toMatchObject(bought(app.dir))
  expect(await next.call('buy')).toMatchObject({ line: 8, code: BUY })
})
