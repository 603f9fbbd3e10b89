import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { runInNewContext } from 'node:vm'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { start } from '../../support/processes.ts'
import { startRig } from '../../support/stores.ts'
import { HOSTS, useProject, withEsbuild, withMetro, withVite, withWebpack } from './bundle.ts'

const project = useProject()
const withOldMetro = (entry, mode) =>
  withMetro(entry, mode, { unstable_enablePackageExports: false })
const BUNDLERS = [
  ['Vite', withVite],
  ['webpack', withWebpack],
  ['esbuild', withEsbuild],
  ['Metro', withMetro],
  ['Metro without exports', withOldMetro],
] as const

/** Runs a bundle where there is nothing of Node, and gives its global object. */
function run(code: string, given: object = {}) {
  const globals: any = { WebSocket, setTimeout, clearTimeout, console, ...given }
  runInNewContext(code, globals)
  return globals
}

describe.each(BUNDLERS)('a production bundle of %s', (name, bundle) => {
  const build = (source: string) => bundle(project.entry(source), 'production')
  // Metro keeps every export of a module, so there the limit is on what is sent.
  const sizeOf = (code: string) => (name.startsWith('Metro') ? gzipSync(code) : code).length

  test.each([
    "import 'redux-retrace/register'",
    "import { retrace } from 'redux-retrace/dev'; globalThis.used = retrace()",
    "import { composeWithDevTools } from 'redux-retrace/dev'; globalThis.used = composeWithDevTools()",
  ])('gains at most 500 bytes from %s', async (source) => {
    const added = sizeOf(await build(source)) - sizeOf(await build('globalThis.used = 0'))
    expect(added).toBeLessThanOrEqual(500)
  })

  test('composes enhancers and has an idle store.retrace', async () => {
    const { store, agent, ...globals } = run(
      await build(`
        import 'redux-retrace/register'
        import { applyMiddleware, legacy_createStore } from 'redux'
        import * as agent from 'redux-retrace/dev'
        const double = () => (next) => (action) => next({ type: action.type + action.type })
        const enhancer = agent.composeWithDevTools({ name: 'shop' })(applyMiddleware(double, agent.retraceMiddleware()))
        globalThis.store = legacy_createStore((last, { type }) => type, enhancer)
        globalThis.agent = agent`),
    )
    store.dispatch({ type: 'a' })
    store.retrace.jump(0)
    expect([store.getState(), store.retrace.history()]).toEqual([
      'aa',
      { entries: [], cursor: null },
    ])
    expect(globals).not.toHaveProperty('__REDUX_DEVTOOLS_EXTENSION__')
    expect(agent.connect().subscribe(() => {})).toBeTypeOf('function')
  })
})

const counter = (load: string, options = '') => `
  ${load}
  const { legacy_createStore } = require('redux')
  globalThis.store = legacy_createStore((n = 0, { type }) => (type === 'inc' ? n + 1 : n), retrace({ url: globalThis.url, ${options} }))
  store.dispatch({ type: 'inc' })`

async function expectControllable(code: string) {
  const rig = await startRig()
  const { store } = run(code, { url: rig.url })
  await store.retrace.flush()
  await rig.jump(0)
  expect([store.getState(), (await rig.recording()).history.latest]).toEqual([0, 1])
  store.retrace.close()
}

describe.each(BUNDLERS.slice(1))('a development bundle of %s records', (_name, bundle) => {
  test.each([
    "const { retrace } = require('redux-retrace')",
    "import { retrace } from 'redux-retrace/dev'",
    "require('redux-retrace/register'); const retrace = globalThis.__REDUX_DEVTOOLS_EXTENSION__",
  ])('with %s', async (load) => {
    await expectControllable(await bundle(project.entry(counter(load)), 'development'))
  })
})

test('the main entry records in production if it is enabled', async () => {
  const source = counter("import { retrace } from 'redux-retrace'", 'enabled: true')
  await expectControllable(await withEsbuild(project.entry(source), 'production'))
})

test('register works where nothing replaces process.env, and leaves no process behind', async () => {
  const entry = project.entry("import 'redux-retrace/register'")
  const options = { platform: 'neutral', conditions: ['module'], define: {} } as any
  const globals = run(await withEsbuild(entry, 'development', options))
  expect(globals.__REDUX_DEVTOOLS_EXTENSION__).toBeTypeOf('function')
  expect(globals).not.toHaveProperty('process')
})

test.each([
  ['esbuild', (entry) => withEsbuild(entry, 'development', { platform: 'node' })],
  [
    "webpack, with ws's native parts emptied as Next.js does",
    (entry) =>
      withWebpack(entry, 'development', {
        target: 'node',
        resolve: { alias: { bufferutil: false, 'utf-8-validate': false } },
      }),
  ],
])('a server that is bundled by %s records', async (_name, bundle) => {
  const rig = await startRig()
  const entry = project.entry(
    counter(`import { retrace } from 'redux-retrace'; globalThis.url = '${rig.url}'`),
  )
  const file = join(entry, '../server.cjs')
  writeFileSync(file, await bundle(entry))
  expect(await start(process.execPath, [file]).ended).toEqual({ code: 0, stdout: '', stderr: '' })
  await expect.poll(() => rig.viewer.sessions[0]?.actions).toBe(1)
})

test.runIf(process.platform === 'linux' && process.arch === 'x64')(
  'bare Hermes, which has no socket and no console, keeps a history',
  async () => {
    const entry = project.entry(
      `${counter("import { retrace } from 'redux-retrace/dev'", "url: 'ws://127.0.0.1:1'")}
      store.dispatch({ type: 'inc' })
      store.retrace.jump(1)
      print(store.getState(), store.retrace.history().entries.length)
      store.retrace.close()`,
    )
    const file = join(entry, '../hermes.js')
    writeFileSync(file, await withMetro(entry, 'development'))
    const hermes = join(HOSTS, 'node_modules/hermes-engine-cli/linux64-bin/hermes')
    expect(await start(hermes, ['-w', file]).ended).toEqual({
      code: 0,
      stdout: '1 2\n',
      stderr: '',
    })
  },
)
