import { execFile } from 'node:child_process'
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { useBrowser } from '../support/browser.ts'
import { expectText, InspectorPage } from '../support/inspector-page.ts'
import { freePort, ROOT, start } from '../support/processes.ts'

const INSTALL_MS = 400_000
const browser = useBrowser()
const outside = mkdtempSync(join(tmpdir(), 'retrace-package-'))
const repository = join(outside, 'repository')
let tarball: string

/** Without what the outer npm says of its own project. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_config_(local_)?prefix|NODE_ENV)$/i.test(name),
  ),
)

async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  const { stdout } = await promisify(execFile)(command, args, { cwd, env, maxBuffer: 1e8 }).catch(
    (error) => {
      throw new Error(`${error.message}\n${error.stdout}`)
    },
  )
  return stdout
}

function write(dir: string, files: Record<string, string>) {
  mkdirSync(dir, { recursive: true })
  for (const [name, text] of Object.entries(files)) writeFileSync(join(dir, name), text)
}

/** The app's own libraries, which need not be downloaded again. */
function borrow(dir: string, names: string[]) {
  for (const name of names) {
    mkdirSync(dirname(join(dir, 'node_modules', name)), { recursive: true })
    symlinkSync(join(ROOT, 'node_modules', name), join(dir, 'node_modules', name))
  }
}

beforeAll(async () => {
  const files = (await run(ROOT, 'git', 'ls-files', '-co', '--exclude-standard')).trim().split('\n')
  for (const file of files.filter((it) => existsSync(join(ROOT, it))))
    cpSync(join(ROOT, file), join(repository, file))
  await run(repository, 'git', 'init')
  await run(repository, 'git', 'add', '.')
  await run(
    repository,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.com',
    'commit',
    '-m',
    'all',
  )
  symlinkSync(join(ROOT, 'node_modules'), join(repository, 'node_modules'))
  tarball = join(repository, JSON.parse(await run(repository, 'npm', 'pack', '--json'))[0].filename)
}, INSTALL_MS)
afterAll(() => rmSync(outside, { recursive: true }))

test('publint and arethetypeswrong pass', async () => {
  const bin = (name: string) => join(ROOT, 'node_modules/.bin', name)
  expect(await run(outside, bin('publint'), 'run', tarball, '--strict')).not.toMatch(
    /Errors|Warnings/,
  )
  expect(await run(outside, bin('attw'), tarball)).toContain('No problems found')
})

describe.each(['tarball', 'git'])('installed from %s', (source) => {
  const app = join(outside, source)
  const modules = join(app, 'node_modules')
  let size: number
  beforeAll(async () => {
    write(app, { 'package.json': '{ "type": "module" }' })
    await run(
      app,
      'npm',
      'install',
      '--prefer-offline',
      '--no-audit',
      '--no-fund',
      source === 'git' ? `git+file://${repository}` : tarball,
    )
    size = readdirSync(modules, { recursive: true }).reduce(
      (sum, file) => sum + statSync(join(modules, String(file))).size,
      0,
    )
    borrow(app, [
      'vite',
      'vitest',
      'playwright',
      'redux',
      'redux-thunk',
      '@reduxjs/toolkit',
      '@types/node',
    ])
  }, INSTALL_MS)

  test('it is small, runs no install script, and has the notices of what it bundles', () => {
    const installed = Object.values<any>(
      JSON.parse(readFileSync(join(app, 'package-lock.json'), 'utf8')).packages,
    )
    expect(installed.length).toBeLessThanOrEqual(30)
    expect(size).toBeLessThan(25 * 2 ** 20)
    expect(installed.filter(({ hasInstallScript }) => hasInstallScript)).toEqual([])
    const notices = (file: string) =>
      readFileSync(join(modules, 'redux-retrace/dist', file), 'utf8')
    expect([notices('ui/licenses.md'), notices('licenses/inspector.md')]).toEqual([
      expect.stringMatching(/react-dom[^]*Copyright/),
      expect.stringMatching(/commander[^]*Copyright/),
    ])
  })

  test.each(['mjs', 'cjs'])(
    'a Node script (%s) records, and the command reads it',
    async (extension) => {
      const load = extension === 'mjs' ? 'await import' : 'require'
      write(app, {
        [`script.${extension}`]: `(async () => {
        const { configureStore } = ${load}('@reduxjs/toolkit')
        const { retrace } = ${load}('redux-retrace')
        const { startInspector } = ${load}('redux-retrace/server')
        const { loadSession } = ${load}('redux-retrace/testing')
        const { url, close } = await startInspector({ port: 0, dir: 'runs' })
        const reducer = (n = 0, { type }) => (type === 'inc' ? n + 1 : n)
        const store = configureStore({ reducer, enhancers: (all) => all().prepend(retrace({ url })) })
        store.dispatch({ type: 'inc' })
        await store.retrace.flush()
        const [{ id }] = await (await fetch(url + '/api/sessions')).json()
        const file = 'runs/' + id + '.retrace'
        console.log(file, (await loadSession(file)).stateAt(1), (await fetch(url)).status, ${load === 'require' ? "require('redux-retrace/vite')" : "(await import('redux-retrace/vite'))"}.retrace().name)
        await close()
      })()`,
      })
      const [file, ...rest] = (await run(app, process.execPath, `script.${extension}`))
        .trim()
        .split(' ')
      expect(rest).toEqual(['1', '200', 'redux-retrace'])
      expect(await run(app, join(modules, '.bin/retrace'), 'log', '--session', file)).toMatch(
        /^1\tinc/,
      )
    },
  )

  test('a Vite app with the one-line plugin travels in the window', async () => {
    const [appPort, port] = [await freePort(), await freePort()]
    write(app, {
      'vite.config.js': `import { retrace } from 'redux-retrace/vite'
        export default { plugins: [retrace({ port: ${port}, save: false })] }`,
      'index.html': '<button>0</button><script type="module" src="/main.js"></script>',
      'main.js': `import { configureStore } from '@reduxjs/toolkit'
        const store = configureStore({ reducer: (n = 0, { type }) => (type === 'clicked' ? n + 1 : n) })
        const button = document.querySelector('button')
        button.onclick = () => store.dispatch({ type: 'clicked' })
        store.subscribe(() => (button.textContent = store.getState()))`,
    })
    const vite = start(
      process.execPath,
      [join(modules, 'vite/bin/vite.js'), '--host', '127.0.0.1', '--port', String(appPort)],
      { cwd: app },
    )
    await vite.printed(new RegExp(`Retrace: http://127.0.0.1:${port}`))
    const page = await browser.newPage()
    await page.goto(`http://127.0.0.1:${appPort}`)
    const window = await InspectorPage.open(await browser.newPage(), `http://127.0.0.1:${port}`)
    await page.getByRole('button').click()
    await window.row('clicked').waitFor()
    await window.shows('main.js:4')
    await window.jumpTo('starting state')
    await expectText(page.getByRole('button'), '0')
  })

  test("the docs' examples compile against it", async () => {
    const pages = [
      'README.md',
      ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`),
    ].filter((name) => name.endsWith('.md'))
    const examples = pages.flatMap((page) =>
      [...readFileSync(join(ROOT, page), 'utf8').matchAll(/```ts\n([^]*?)```/g)].map(
        ([, code]) => code,
      ),
    )
    expect(examples.length).toBeGreaterThan(8)
    const compilerOptions = {
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      module: 'esnext',
      target: 'es2022',
      moduleResolution: 'bundler',
      types: ['node'],
    }
    write(join(app, 'examples'), {
      ...Object.fromEntries(examples.map((code, index) => [`example-${index}.ts`, code])),
      'store.ts': examples[0],
      'reducer.ts': 'export default (state = { total: 0 }, _: { type: string }) => state',
      'types.ts': `import { store } from './store'
        import { legacy_createStore } from 'redux'
        import { retrace } from 'redux-retrace'
        import reducer from './reducer'
        store.dispatch((dispatch) => dispatch({ type: 'thunks keep their type' }))
        // @ts-expect-error
        store.retrace.stateAt(0).missing
        legacy_createStore(reducer, retrace()).retrace.stateAt(0).total.toFixed()`,
      'tsconfig.json': JSON.stringify({ compilerOptions }),
    })
    expect(await run(join(app, 'examples'), join(ROOT, 'node_modules/.bin/tsc'))).toBe('')
  })
})

test('npm start serves the inspector and the demo, steps past a taken port, and stops on Ctrl-C', async () => {
  const port = String(await freePort())
  const taken = start(process.execPath, [
    join(ROOT, 'dist/cli.js'),
    '--port',
    port,
    '--no-save',
    '--no-open',
  ])
  await taken.printed(/http/)
  const both = start(process.execPath, ['scripts/start.mjs', '--port', port, '--no-open'], {
    cwd: repository,
    env: { XDG_DATA_HOME: outside, NODE_ENV: undefined },
  })
  const [inspector, demo] = (await both.printed(/Inspector[^]*Ctrl-C/)).match(/http\S+/g)!
  expect(both.stdout).toContain(`Port ${port} is taken`)
  await (await browser.newPage()).goto(demo)
  await (
    await InspectorPage.open(await browser.newPage(), inspector)
  )
    .row('api/getProducts')
    .first()
    .waitFor()
  both.child.kill('SIGINT')
  expect((await both.ended).code).toBe(0)
}, 120_000)
