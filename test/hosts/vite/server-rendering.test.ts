import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { startTestInspector } from '../../support/inspector.ts'
import { freePort, start } from '../../support/processes.ts'
import { createApp } from '../support/app.ts'

const SECRETS = { password: 'hunter2', apiToken: 'abc-secret', pin: 'pin-secret' }

const RENDER = `
  import { legacy_createStore } from 'redux'
  import { retrace } from 'redux-retrace/dev'
  const reducer = (state = {}, { user }) => user ?? state
  const chart = legacy_createStore(reducer, retrace({ name: 'chart' }))
  const store = legacy_createStore(reducer, retrace({ redact: ['pin'] }))
  export async function render() {
    chart.dispatch({ type: 'drawn' })
    store.dispatch({ type: 'tick' })
    store.dispatch({ type: 'signedIn', user: ${JSON.stringify({ id: 'visible', ...SECRETS })} })
    await store.retrace.flush()
  }`

/** Runs a backend in which the default port leads to `defaultPort`. `main` has `startVite`. */
async function runBackend(vite: string, defaultPort: number, main: string) {
  const code = `
    import { retrace } from 'redux-retrace/vite'
    import { createServer } from '${vite}'
    const startVite = (options, root) => createServer({
      root,
      configFile: false,
      logLevel: 'error',
      plugins: [retrace(options)],
      optimizeDeps: { noDiscovery: true },
      server: { middlewareMode: true, watch: null, ws: false, hmr: false },
    })
    ${main}
    process.exit()`
  const cwd = createApp('esm', [
    { file: 'backend.mjs', code },
    { file: 'src/server.js', code: RENDER },
  ])
  const preload = `--import=${new URL('../support/local-network.js', import.meta.url)}`
  const env = { DEFAULT_PORT: 7387, INSPECTOR_PORT: defaultPort, NODE_ENV: undefined }
  const ended = await start(process.execPath, [preload, 'backend.mjs'], { cwd, env }).ended
  expect(ended).toMatchObject({ code: 0, stderr: '' })
  return ended.stdout
}

function expectMasked(dir: string) {
  const saved = readdirSync(dir).map((name) => readFileSync(join(dir, name), 'utf8'))
  expect(saved.join()).toContain('visible')
  for (const secret of Object.values(SECRETS)) expect(saved.join()).not.toContain(secret)
}

test.each(['vite5', 'vite6', 'vite7', 'vite'])(
  "a store that %s renders on the server takes the plugin's options",
  async (vite) => {
    const { url, port, dir, viewer } = await startTestInspector()
    await runBackend(
      vite,
      port,
      `const vite = await startVite({
        url: '${url}',
        name: 'Shop',
        redact: ['password', /token/i],
        ignore: ['chart'],
        actionsDenylist: 'tick',
      })
      await (await vite.ssrLoadModule('/src/server.js')).render()`,
    )
    expectMasked(dir)
    const client = await viewer()
    expect(client.sessions.map(({ app }) => app)).toEqual(['Shop'])
    const { entries } = (await client.load(client.sessions[0].id)).history
    expect(entries.filter(({ hidden }) => hidden)).toMatchObject([{ action: { type: 'tick' } }])
  },
)

test("it finds the plugin's inspector, with a token that can only record", async () => {
  const { url, dir } = await startTestInspector({ token: 'every-right' })
  const printed = await runBackend(
    'vite',
    await freePort(),
    `const vite = await startVite({ url: '${url}', redact: ['password', /token/i] })
    await (await vite.ssrLoadModule('/src/server.js')).render()
    const setup = '/@redux-retrace/server-setup'
    console.log((await vite.transformRequest(setup, { ssr: true })).code)
    console.log(await vite.transformRequest(setup).then(({ code }) => code, () => 'not for pages'))`,
  )
  expectMasked(dir)
  expect(printed).toMatch(/token=record-[^]*not for pages/)
  expect(printed).not.toContain('every-right')
})

test("a second Vite in the process does not unmask the first one's secrets", async () => {
  const { url, port, dir } = await startTestInspector()
  await runBackend(
    'vite',
    port,
    `const first = await startVite({ url: '${url}', redact: ['password', /token/i] })
    const second = await startVite({ url: '${url}' }, 'src')
    await first.ssrLoadModule('/src/server.js')
    await (await second.ssrLoadModule('/server.js')).render()`,
  )
  expectMasked(dir)
})
