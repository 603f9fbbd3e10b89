import { instrument } from '@redux-devtools/instrument'
import { applyMiddleware, compose, legacy_createStore as createStore } from 'redux'
import { expect, onTestFinished, test, vi } from 'vitest'
import { connect, installGlobals, retrace } from '../../agent/index.ts'
import { startScript } from '../support/processes.ts'
import { add, calculator, captureWarnings, idsOf, startRig } from '../support/stores.ts'

async function rigWithGlobals() {
  const rig = await startRig()
  const window: any = {
    __REDUX_DEVTOOLS_EXTENSION__: vi.fn(),
    __REDUX_DEVTOOLS_EXTENSION_COMPOSE__: vi.fn(),
  }
  vi.stubGlobal('window', window)
  onTestFinished(() => void vi.unstubAllGlobals())
  installGlobals({ url: rig.url })
  return {
    ...rig,
    extension: window.__REDUX_DEVTOOLS_EXTENSION__,
    composer: window.__REDUX_DEVTOOLS_EXTENSION_COMPOSE__,
  }
}

test('plain configureStore and the real extension package record through the globals', async () => {
  const { stdout } = await startScript(`
    import { installGlobals } from 'redux-retrace'
    globalThis.window = globalThis
    installGlobals({ url: false })
    const { configureStore, createStore, applyMiddleware } = await import('@reduxjs/toolkit')
    const { composeWithDevTools, devToolsEnhancer } = await import('@redux-devtools/extension')
    const reducer = (n = 0, { type }) => (type === 'inc' ? n + 1 : n)
    const enhancers = [composeWithDevTools(applyMiddleware()), composeWithDevTools({ name: 'x' })(), composeWithDevTools(), devToolsEnhancer()]
    for (const store of [configureStore({ reducer }), ...enhancers.map((it) => createStore(reducer, it))]) {
      store.dispatch({ type: 'inc' })
      store.retrace.jump(0)
      console.log(store.retrace.history().entries.length, store.getState())
    }`).ended
  expect(stdout).toBe('1 0\n'.repeat(5))
})

test('register, imported after Redux Toolkit, says what to do', async () => {
  const app = startScript(`
    globalThis.window = globalThis
    const { configureStore } = await import('@reduxjs/toolkit')
    await import('redux-retrace/register')
    configureStore({ reducer: (n = 0) => n })
    setInterval(() => {}, 1000)`)
  await expect.poll(() => app.stderr).toMatch('Import it first, before Redux Toolkit')
})

test("the globals take the browser extension's place, and a dispatch passes the middleware", async () => {
  const rig = await rigWithGlobals()
  const doubling = () => (next) => (action) => next(add(action.by * 2))
  const store: any = createStore(calculator, rig.composer(applyMiddleware(doubling)))
  await rig.dispatch(add(2))
  expect([store.getState(), idsOf(store)]).toEqual([{ n: 4 }, [1]])
  store.retrace.close()
})

test("beside the extension's own enhancer, each action is recorded once", () => {
  const warnings = captureWarnings()
  const store: any = createStore(calculator, compose(retrace({ url: false }), instrument()) as any)
  for (const by of [1, 2, 3]) store.dispatch(add(by))
  store.retrace.jump(1)
  expect(store.getState()).toEqual({ n: 1 })
  store.retrace.toLatest()
  store.replaceReducer(calculator)
  store.dispatch(add(4))
  expect([store.getState(), idsOf(store)]).toEqual([{ n: 10 }, [1, 2, 3, 4]])
  expect(warnings).toEqual([expect.stringMatching('Set devTools: false')])
})

test('a client that keeps its own history, as NgRx does, can jump and skip', async () => {
  const rig = await rigWithGlobals()
  const options = { features: { jump: true, skip: true }, instanceId: 'ngrx' }
  const store: any = createStore(calculator, instrument() as any)
  const connection = rig.extension.connect(options)
  const report = () => rig.extension.send(null, store.liftedStore.getState(), options)
  let isStarted = false
  connection.init()
  connection.subscribe(({ type, payload }) => {
    isStarted ||= type === 'START'
    if (isStarted && type === 'DISPATCH') store.liftedStore.dispatch(payload)
    report()
  })
  await expect.poll(() => isStarted).toBe(true)
  for (const by of [1, 2, 4]) {
    store.dispatch(add(by))
    connection.send({ type: 'PERFORM_ACTION', action: add(by) }, store.getState())
  }

  const recording = await rig.recording()
  await rig.skip(2)
  expect([store.getState(), recording.history.latest]).toEqual([{ n: 5 }, { n: 5 }])
  await rig.jump(1)
  expect([store.getState(), recording.status.cursor]).toEqual([{ n: 1 }, 1])
  expect(recording.history.entries.map(({ action }) => action)).toEqual([add(1), add(2), add(4)])
  const { unsubscribe, close } = connection
  unsubscribe()
  await expect(rig.jump(2)).rejects.toThrow('takes no commands')
  close()
})

test('connect takes strings, typeless objects and errors, and offers no skip', async () => {
  const rig = await startRig()
  const connection = connect({ url: rig.url })
  connection.init(0)
  connection.send('bare', 1)
  connection.send({ by: 1 }, 2)
  connection.error('it broke')
  await connection.flush()
  const { history, header } = await rig.recording()
  expect(history.entries.map(({ action, error }) => [action.type, error])).toEqual([
    ['bare', undefined],
    ['update', undefined],
    ['@@error', 'it broke'],
  ])
  expect(header.can).not.toContain('skip')
  connection.close()
})

test('disconnect() says that it does nothing, also when listen() follows', async () => {
  const warnings = captureWarnings()
  const { extension } = await rigWithGlobals()
  extension.disconnect()
  extension.listen(() => {})
  await expect
    .poll(() => warnings, { timeout: 3000 })
    .toEqual([expect.stringMatching('disconnect')])
})

test('open() opens the window, and gives its address where it cannot', async () => {
  const warnings = captureWarnings()
  const { extension, url } = await rigWithGlobals()
  const address = url.replace('ws', 'http')
  const open = vi.fn(() => ({}))
  vi.stubGlobal('open', open)
  extension.open()
  expect([open.mock.calls, warnings]).toEqual([[[address, 'retrace']], []])
  vi.stubGlobal('open', undefined)
  extension.open()
  expect(warnings).toEqual([expect.stringContaining(address)])
})
