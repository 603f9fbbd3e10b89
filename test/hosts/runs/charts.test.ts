import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { transform } from 'esbuild'
import { retrace } from 'redux-retrace/vite'
import { createServer } from 'vite'
import { expect, onTestFinished, test } from 'vitest'
import webpack from 'webpack'
import { defaultRun } from '../../../core/runs/default-run.ts'
import { loadsOf } from '../../../core/runs/loads.ts'
import { expectText } from '../../support/inspector-page.ts'
import { cliJson, freePort } from '../../support/processes.ts'
import { createApp, HOSTS } from '../support/app.ts'
import { counterIn } from '../support/main-job.ts'
import { recipe } from '../support/recipes.ts'
import { bundleAndServe, serveFolder } from '../support/static-site.ts'
import { openWorkspace, startTool } from '../support/workspace.ts'

const withRegister = () =>
  createApp('charts', [{ file: 'src/index.js', code: "import 'redux-retrace/register'\n" }])

async function inVite(inspector) {
  const root = createApp('charts', [])
  const html = join(root, 'index.html')
  const script = 'type="module" src="/src/index.js"'
  writeFileSync(html, readFileSync(html, 'utf8').replace('defer src="/main.js"', script))
  const server = await createServer({
    root,
    configFile: false,
    logLevel: 'error',
    plugins: [retrace({ url: inspector.url })],
    server: { host: '127.0.0.1', port: 0, watch: null },
  })
  onTestFinished(() => server.close())
  return (await server.listen()).resolvedUrls!.local[0]
}

async function inWebpack() {
  const dir = withRegister()
  for (const file of ['Counter.jsx', 'Dashboard.jsx'].map((name) => join(dir, name))) {
    const { code } = await transform(readFileSync(file), { loader: 'jsx', jsx: 'automatic' })
    writeFileSync(file, code)
  }
  const stats = await promisify(webpack)({
    mode: 'development',
    context: dir,
    output: { path: dir },
    resolve: { extensions: ['.jsx', '...'] },
  })
  expect(stats.toString('errors-only')).toBe('')
  return serveFolder(dir)
}

const inNext = (bundler: string) => async (inspector) => {
  const dir = createApp('charts', recipe('Next.js'))
  cpSync(join(HOSTS, 'apps/next/next.config.mjs'), join(dir, 'next.config.mjs'))
  const port = String(await freePort())
  const args = ['dev', `--${bundler}`, '--hostname', '127.0.0.1', '--port', port]
  await startTool('next/dist/bin/next', args, dir, inspector.port).printed(/Ready/)
  return `http://127.0.0.1:${port}`
}

async function open(host) {
  const { inspector, window, page } = await openWorkspace()
  const viewer = await inspector.viewer()
  const address = await host(inspector)
  const pages = () => loadsOf(viewer.sessions).filter(({ runtime }) => runtime === 'page')
  /** Loads the page, and waits until the server knows which of its stores are in use. */
  const load = async (stores = 13) => {
    const before = pages().map(({ id }) => id)
    await page.goto(address, { timeout: 150_000 })
    await page.getByRole('button', { name: 'Add', disabled: false }).waitFor()
    const inUse = () =>
      pages()
        .find(({ id, live }) => live && !before.includes(id))
        ?.runs.filter(({ subscribers }) => subscribers)
    await expect.poll(() => inUse()?.length).toBe(stores)
    return inUse()!
  }
  const picker = window.page.getByRole('button', { name: /this run/ })
  const expectShown = (run) => expect.poll(() => window.page.url()).toContain(run.id)
  return { inspector, window, viewer, picker, load, expectShown, counter: counterIn(page) }
}

test.each([
  ['Vite', inVite, 12],
  ['webpack', inWebpack, 12],
  ['Next.js with Turbopack', inNext('turbopack'), 12],
  ['Next.js with webpack', inNext('webpack'), 12],
  // Stacks tell nothing here, so the one bar chart is not known to be a library's.
  ['a single bundle', () => bundleAndServe(withRegister()), 11],
])("beside twelve charts in %s, all open on the app's store", async (_name, host, folded) => {
  const { inspector, window, viewer, picker, load, expectShown, counter } = await open(host)
  for (let loads = 0; loads < 2; loads++) {
    const runs = await load()
    const own = runs.find(({ app }) => !app.startsWith('recharts'))!
    expect(runs.filter(({ role }) => role === 'library')).toHaveLength(folded)
    expect([own.role, defaultRun(viewer.sessions)!.id]).toEqual(['own', own.id])
    await expectShown(own)
  }

  // The store has had no action yet, and StrictMode has made two.
  await window.dispatch("{ type: 'counter/added', payload: 5 }")
  await expect.poll(counter.count).toBe(5)
  await cliJson('dispatch', "{ type: 'counter/added', payload: 2 }", '--url', inspector.url)
  await expect.poll(counter.count).toBe(7)

  await picker.click()
  const folds = window.page.getByRole('menuitem', { name: `${folded} library stores` })
  expect(await folds.count()).toBeGreaterThanOrEqual(2)
})

test('a chart that was chosen stays chosen across reloads, for commands too', async () => {
  const { inspector, window, picker, load, expectShown } = await open(inVite)
  await load()
  await picker.click()
  await window.page.getByRole('menuitem', { name: '12 library stores' }).first().click()
  await window.page.getByRole('menuitem', { name: /^recharts-BarChart/ }).click()
  await expectText(picker, 'recharts-BarChart')

  for (let loads = 0; loads < 2; loads++) {
    const chart = (await load()).find(({ app }) => app === 'recharts-BarChart')!
    await expectShown(chart)
    const listed = await cliJson('sessions', '--url', inspector.url)
    expect(listed.filter((run) => run.default)).toMatchObject([{ id: chart.id, role: 'library' }])
    await window.page.goto('about:blank')
    await window.page.goto(inspector.url)
    await expectShown(chart)
  }
})

test('ignore leaves the charts out', async () => {
  const code =
    "import { installGlobals } from 'redux-retrace'\ninstallGlobals({ ignore: [/^recharts/] })"
  const dir = createApp('charts', [
    { file: 'src/retrace.js', code },
    { file: 'src/index.js', code: "import './retrace.js'\n" },
  ])
  const { viewer, load } = await open(() => bundleAndServe(dir))
  await load(1)
  expect(new Set(viewer.sessions.map(({ app }) => app))).toEqual(new Set(['Counter']))
})
