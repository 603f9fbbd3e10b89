import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { retrace } from 'redux-retrace/vite'
import { build, createLogger, createServer } from 'vite'
import { afterAll, expect, onTestFinished, test } from 'vitest'
import { encode } from '../../../core/values/encode.ts'
import { useBrowser, watchConsole } from '../../support/browser.ts'
import { expectText } from '../../support/inspector-page.ts'
import { temporaryDirectory } from '../../support/inspector.ts'
import { freePort, ROOT } from '../../support/processes.ts'
import { add, startRig } from '../../support/stores.ts'

// These pages know nothing of Retrace, but for the worker's. The Vite plugin connects them.

const root = join(import.meta.dirname, 'fixtures/pages')
const cache = mkdtempSync(join(tmpdir(), 'retrace-pages-'))
afterAll(() => rmSync(cache, { recursive: true }))
const browser = useBrowser()

async function serve(options, config = {}) {
  const server = await createServer({
    root,
    configFile: false,
    logLevel: 'error',
    cacheDir: join(cache, 'node_modules/.vite'),
    plugins: [retrace(options)],
    server: { host: '127.0.0.1', port: 0, watch: null },
    ...config,
  })
  onTestFinished(() => server.close())
  return server.listen()
}

async function open(name: string, search = '') {
  const rig = await startRig()
  const server = await serve({ url: rig.url })
  const page = await browser.newPage()
  const problems = watchConsole(page)
  await page.goto(`${server.resolvedUrls!.local[0]}${name}.html?url=${rig.url}${search}`)
  const shows = (text: string, tab = page) =>
    expectText(tab.locator('#root'), new RegExp(`^${text}$`))
  return { ...rig, page, problems, shows, click: () => page.getByRole('button').click() }
}

test('react-redux hooks and connect() follow a jump, a skip and a dispatch', async () => {
  const app = await open('counter')
  await app.click()
  await app.click()
  await app.jump(1)
  await app.shows('1/1')
  await app.jump(null)
  await app.click()
  await app.skip(2)
  await app.dispatch(add(10))
  await app.shows('15/15')
  expect([(await app.recording()).header.app, app.problems]).toEqual(['counter', []])
})

test('a hydrated store starts from the state that was rendered', async () => {
  const app = await open('hydrate')
  await app.click()
  await app.dispatch(add(1))
  await app.shows('42')
  await app.jump(0)
  await app.shows('40')
  expect(app.problems).toEqual([])
})

test("RTK Query works on after travel, and a component's dispatch on a jump is marked", async () => {
  const app = await open('query')
  await app.click()
  await app.shows('post 1')
  await app.click()
  const { history } = await app.recording()
  await expect
    .poll(() => history.entries.filter(({ action }) => action.type === 'add'))
    .toHaveLength(2)
  await app.jump(history.entries.find(({ action }) => action.type === 'add')!.id)
  await app.shows('post undefined')
  const marked = () => history.entries.find(({ origin }) => origin === 'jump')?.action.type
  await expect.poll(marked).toBe('api/executeQuery/pending')

  await app.jump(null)
  await app.shows('closed 2')
  await app.skip(history.entries.findLast(({ action }) => action.type === 'add')!.id)
  await app.shows('post 2')
  await app.dispatch({ type: 'api/invalidateTags', payload: ['Post'] })
  await app.shows('post 3')
})

test('Jotai records and jumps', async () => {
  const app = await open('jotai')
  await app.click()
  await app.click()
  const { history } = await app.recording()
  await expect.poll(() => history.latest).toBe(2)
  await app.jump(history.entries.at(-2)!.id)
  await app.shows('1')
  await app.jump(null)
  await app.shows('2')
})

test('redux-state-sync: two tabs are two sessions, and a jump in one is not broadcast', async () => {
  const app = await open('sync')
  const first = await app.session()
  const other = await app.page.context().newPage()
  await other.goto(app.page.url())
  await app.shows('0', other)
  await app.click()
  await app.shows('1', other)
  await app.viewer.jump(first, 0)
  await app.shows('0')
  await app.viewer.command(first, { type: 'dispatch', action: encode(add(10)) })
  await app.shows('11', other)
  await app.viewer.jump(first, null)
  const { entries } = (await app.viewer.load(first)).history
  const { id } = entries.find(({ action }) => action.type === 'add')!
  await app.viewer.command(first, { type: 'skip', ids: [id], skipped: true })
  await app.shows('10')
  await app.shows('11', other)
  expect(app.viewer.sessions).toHaveLength(2)
})

test('a store in a Web Worker jumps, skips and dispatches', async () => {
  const app = await open('worker')
  await app.shows('3')
  await app.jump(1)
  await app.shows('1')
  await app.jump(null)
  await app.skip(1)
  await app.dispatch(add(4))
  await app.shows('6')
})

test('the last actions before a reload arrive', async () => {
  const app = await open('counter')
  const { history } = await app.recording()
  await expect.poll(() => history.base).toEqual({ n: 0 })
  await Promise.all([
    app.page.waitForEvent('load'),
    app.page.evaluate(() => void [document.querySelector('button')!.click(), location.reload()]),
  ])
  await expect.poll(() => history.latest).toEqual({ n: 1 })
})

test.each(['the toggle', '?debug_session'])(
  '%s keeps state and history across a reload',
  async (way) => {
    const app = await open('counter', way === 'the toggle' ? '' : '&debug_session=bug')
    const first = await app.session()
    if (way === 'the toggle') await app.command({ type: 'persist', on: true })
    await app.click()
    await app.click()
    await app.page.reload()
    await app.shows('3/3')
    await expect.poll(app.session).not.toBe(first)
    await app.skip(1)
    await app.shows('2/2')
    await app.command({ type: 'persist', on: false })
    await app.page.goto(app.page.url())
    await app.shows('0/0')
  },
)

test('an https page records, and a DOM node in its state is summarised', async () => {
  const rig = await startRig()
  const page = await browser.newPage({ permissions: ['local-network-access'] })
  await page.route('https://shop.localhost/**', (route) => {
    const { pathname } = new URL(route.request().url())
    return pathname === '/'
      ? route.fulfill({ contentType: 'text/html', body: '<body id="top">' })
      : route.fulfill({ path: join(ROOT, 'dist/neutral', pathname) })
  })
  await page.goto('https://shop.localhost/')
  await page.evaluate(`import('/index.js').then(({ connect }) => {
    window.connection = connect({ url: '${rig.url}' })
    connection.init(document.body)
  })`)
  const { history } = await rig.recording()
  await expect.poll(() => String(history.base)).toBe('[HTMLBodyElement <body#top>]')
})

test("the plugin starts a server, prints its address under Vite's, and survives a restart", async () => {
  const [port, lines] = [await freePort(), [] as string[]]
  const customLogger = { ...createLogger('error'), info: (line: string) => lines.push(line) }
  const server = await serve({ port, dir: temporaryDirectory() }, { customLogger })
  server.printUrls()
  expect(lines.slice(-2).join('\n')).toMatch(
    new RegExp(`Local.*\\n.*Retrace: http://127.0.0.1:${port}$`),
  )
  await server.restart()
  expect((await fetch(`http://127.0.0.1:${port}/api/info`)).status).toBe(200)
  await server.close()
  await expect(fetch(`http://127.0.0.1:${port}/api/info`)).rejects.toThrow()
})

test('a production build contains none of Retrace', async () => {
  const outDir = temporaryDirectory()
  const input = join(root, 'counter.html')
  const { output }: any = await build({
    root,
    configFile: false,
    logLevel: 'error',
    plugins: [retrace()],
    build: { outDir, rollupOptions: { input } },
  })
  const text = output.map(({ fileName }) => readFileSync(join(outDir, fileName), 'utf8')).join('')
  expect(text).toContain('__REDUX_DEVTOOLS_EXTENSION_COMPOSE__')
  expect(text).not.toMatch(/retrace/i)
})
