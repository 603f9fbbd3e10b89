import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { runInNewContext } from 'node:vm'
import { describe, expect, onTestFinished, test } from 'vitest'
import { WebSocket } from 'ws'
import { DEFAULT_PORT } from '../../../core/protocol.ts'
import { SLOW_CHECK, useBrowser } from '../../support/browser.ts'
import { InspectorPage } from '../../support/inspector-page.ts'
import { startTestInspector } from '../../support/inspector.ts'
import { start } from '../../support/processes.ts'
import { createApp, HOSTS } from '../support/app.ts'
import { runMainJob } from '../support/main-job.ts'
import { recipe } from '../support/recipes.ts'

const browser = useBrowser()
const [byImport, byRequire] = recipe('React Native')

const HERMES = join(
  HOSTS,
  'node_modules/hermes-engine-cli',
  { darwin: 'osx-bin/hermes', win32: 'win64-bin/hermes.exe' }[process.platform] ??
    'linux64-bin/hermes',
)

async function bundle(dir: string, packageExports: boolean): Promise<string> {
  const metro = join(HOSTS, 'node_modules/metro/src/cli.js')
  const args = ['build', 'index.js', '--platform', 'android', '--dev', '--out', 'bundle.js']
  const env = { PACKAGE_EXPORTS: packageExports, NODE_ENV: 'development' }
  const { code, stderr } = await start(process.execPath, [metro, ...args], { cwd: dir, env }).ended
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' })
  return readFileSync(join(dir, 'bundle.js'), 'utf8')
}

/** Runs a bundle with the few globals that React Native has. The default port leads to `port`. */
function runOnPhone(code: string, port: number) {
  const route = (url: string) => url.replace(`:${DEFAULT_PORT}`, `:${port}`)
  const problems: string[] = []
  const report = (message) => SLOW_CHECK.test(message) || problems.push(message)
  let isOn = true
  onTestFinished(() => void (isOn = false))
  const phone: any = {
    navigator: { product: 'ReactNative' },
    console: { ...console, warn: report, error: report },
    WebSocket: class extends WebSocket {
      constructor(url: string) {
        super(route(url))
      }
    },
    fetch: (url, init) => fetch(route(String(url)), init),
    setTimeout: (run, delay) => Number(setTimeout(() => isOn && run(), delay)),
    clearTimeout,
  }
  runInNewContext(
    `var window = globalThis; WeakRef = FinalizationRegistry = undefined; ${code}`,
    phone,
  )
  return { phone, problems }
}

/** Bare Hermes has no network, so the agent records with a socket that never opens. Gives its first line. */
async function runInHermes(dir: string, code: string) {
  const script = `function report(message) { if (!${SLOW_CHECK}.test(message)) print(message) }
    var window = globalThis, console = { log: report, warn: report, error: report };
    function WebSocket() { this.close = function () {} }
    ${code}
    store.dispatch({ type: 'counter/added', payload: 2 })
    store.dispatch({ type: 'counter/added', payload: 3 })
    setTimeout(function () { print(JSON.stringify([store.retrace.stateAt(1), store.getState()])) }, 0)`
  writeFileSync(join(dir, 'hermes.js'), script)
  return start(HERMES, ['-w', 'hermes.js'], { cwd: dir }).printed(/.*\n/)
}

describe.each([
  ['reads', true],
  ['ignores', false],
])("Metro that %s a package's exports", (_verb, packageExports) => {
  test.each([
    ['import', byImport],
    ['require under __DEV__', byRequire],
  ])('the main job by %s, and the bundle runs in Hermes', async (_way, snippet) => {
    const dir = createApp('metro', [snippet])
    // That snippet is the whole file.
    if (snippet.file === 'store.js') writeFileSync(join(dir, snippet.file), snippet.code)
    const code = await bundle(dir, packageExports)

    const inspector = await startTestInspector()
    const { phone, problems } = runOnPhone(code, inspector.port)
    await runMainJob(await InspectorPage.open(await browser.newPage(), inspector.url), {
      add: () => phone.store.dispatch({ type: 'counter/added', payload: 1 }),
      count: () => phone.store.getState().count,
      editReducer: () => (phone.factor = 10),
    })
    expect(problems).toEqual([])

    expect(await runInHermes(dir, code)).toBe('[{"count":2},{"count":5}]\n')
  })
})
