import { join } from 'node:path'
import { runInNewContext } from 'node:vm'
import { build } from 'vite'
import { expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { startTestInspector } from '../../support/inspector.ts'
import { startScript } from '../../support/processes.ts'
import { startRig } from '../../support/stores.ts'

test("under React Native's conditions it records, jumps, skips and dispatches", async () => {
  const rig = await startRig()
  const entry = join(import.meta.dirname, 'fixtures/bare.js')
  const [{ output }]: any = await build({
    configFile: false,
    logLevel: 'error',
    define: { 'process.env.NODE_ENV': '"development"' },
    build: { write: false, lib: { entry, formats: ['iife'], name: 'app' } },
  })
  expect(output[0].code).not.toMatch(/for await|async ?\*|async function ?\*/)
  const globals = { WebSocket, setTimeout, clearTimeout, console, url: rig.url }
  const store = runInNewContext(
    `WeakRef = FinalizationRegistry = undefined; ${output[0].code}; app.store`,
    globals,
  )

  await rig.jump(1)
  expect(store.getState().n).toBe(1)
  await rig.jump(null)
  await rig.skip(1)
  await rig.dispatch({ type: 'add', by: 4 })
  expect((await rig.recording()).history.latest).toEqual({
    n: 6,
    bytes: new Uint8Array([1]),
    text: 'né😀',
  })
  store.retrace.close()
})

test('a lone store that nothing refers to can still be controlled', async () => {
  const rig = await startRig()
  const app = startScript(
    `import { legacy_createStore } from 'redux'
    import { retrace } from 'redux-retrace'
    legacy_createStore((n = 0) => n + 1, retrace({ url: '${rig.url}' })).subscribe(() => console.log('moved'))
    setInterval(() => [gc(), console.log('collected')], 50)`,
    ['--expose-gc'],
  )
  await app.printed(/(collected\n){3}/)
  await rig.dispatch({ type: 'any' })
  expect(await app.printed(/moved/)).toBe('moved')
})

test('a thousand server-rendered stores share one socket, stay separate and are collected', async () => {
  const inspector = await startTestInspector({ save: false }, { sockets: 2 })
  const viewer = await inspector.viewer()
  const app = startScript(
    `import { legacy_createStore } from 'redux'
    import { retrace } from 'redux-retrace'
    const states = []
    async function render(page) {
      const store = legacy_createStore((state = {}, { page }) => (page ? { page } : state), retrace({ url: '${inspector.agentUrl}', name: 'page ' + page }))
      store.dispatch({ type: 'loaded', page })
      states.push(new WeakRef(store.getState()))
      if (page % 2) store.retrace.close()
    }
    for (let page = 1; page <= 1000; page++) await render(page)
    setInterval(() => {
      gc()
      console.log('alive ' + states.filter((state) => state.deref()).length + ';')
    }, 200)`,
    ['--expose-gc'],
  )
  await app.printed(/alive 0;/)
  await expect
    .poll(() => viewer.sessions.filter(({ live, actions }) => !live && actions === 1).length)
    .toBe(1000)
  for (const page of [1, 500, 1000]) {
    const { id } = viewer.sessions.find(({ app }) => app === `page ${page}`)!
    expect((await viewer.load(id)).history.latest).toEqual({ page })
  }
  expect(inspector.printed).toEqual([])
})
