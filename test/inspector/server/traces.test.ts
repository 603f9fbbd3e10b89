import { mkdirSync, readFileSync, writeFileSync, chmodSync } from 'node:fs'
import { join, win32 } from 'node:path'
import { pathToFileURL } from 'node:url'
import { configureStore } from '@reduxjs/toolkit'
import { applyMiddleware, legacy_createStore as createStore } from 'redux'
import ts from 'typescript'
import { expect, onTestFinished, test, vi } from 'vitest'
import { composeWithDevTools, retrace, retraceMiddleware } from '../../../agent/index.ts'
import { causesOf } from '../../../core/query/causes.ts'
import { parseStack } from '../../../core/text/stack.ts'
import { candidatePaths } from '../../../inspector/server/traces/source-paths.ts'
import { startTestInspector, temporaryDirectory } from '../../support/inspector.ts'
import { ROOT, start } from '../../support/processes.ts'
import { add, calculator, startRig } from '../../support/stores.ts'

const post = (url: string, path: string, body: object) =>
  fetch(url + path, { method: 'POST', body: JSON.stringify(body) })

async function framesOf(url: string, recording, id: number) {
  const { stack, time } = recording.history.entries[id - 1]
  const { frames } = await (
    await post(url, '/api/trace', { session: recording.header.session, stack, time })
  ).json()
  return frames.map((frame) => ({
    ...frame,
    code: frame.source?.lines[frame.line - frame.source.firstLine].trim(),
  }))
}

const imported = (path: string) => JSON.stringify(pathToFileURL(join(ROOT, path)))

/** A package outside the server's root, whose app dispatches each time it is sent a line. */
async function runNodeApp({ compile = false, flags = [] as string[] } = {}) {
  const rig = await startRig()
  const dir = join(temporaryDirectory(), 'my app (1)')
  mkdirSync(dir)
  writeFileSync(join(dir, 'package.json'), '{ "type": "module" }')
  const source = `${compile ? 'interface Gone {\n  a: 1\n}' : '\n\n'}
import { legacy_createStore } from ${imported('node_modules/redux/dist/redux.mjs')}
import { retrace } from ${imported('dist/index.js')}
const store = legacy_createStore((n = 0) => n + 1, retrace({ url: '${rig.url}', trace: true }))
process.stdin.on('data', (line) => {
  if (String(line) === 'a') store.dispatch({ type: 'a' })
  else store.dispatch({ type: 'b' })
})
`
  const file = join(dir, compile ? 'app.ts' : 'app.js')
  writeFileSync(file, source)
  if (compile) {
    const compilerOptions = { sourceMap: true, module: ts.ModuleKind.ESNext }
    const { outputText, sourceMapText } = ts.transpileModule(source, {
      fileName: 'app.ts',
      compilerOptions,
    })
    writeFileSync(join(dir, 'app.js'), outputText)
    writeFileSync(join(dir, 'app.js.map'), sourceMapText!)
  }
  const app = start(process.execPath, [...flags, 'app.js'], { cwd: dir })
  const recording = await rig.recording()
  const dispatch = async (type: string) => {
    const id = recording.history.entries.length + 1
    app.child.stdin!.write(type)
    await expect.poll(() => recording.traces.size).toBe(id)
    return (await framesOf(rig.inspector.url, recording, id))[0]
  }
  return { inspector: rig.inspector, url: rig.inspector.url, file, recording, dispatch }
}

test.each([
  ['JavaScript', {}],
  ['compiled TypeScript, whose map holds no source', { compile: true }],
  ['the same, mapped by Node', { compile: true, flags: ['--enable-source-maps'] }],
])('a trace in Node has its source: %s', async (_, options) => {
  const { file, dispatch } = await runNodeApp(options)
  expect(await dispatch('a')).toMatchObject({
    mapped: true,
    line: 8,
    path: file,
    code: expect.stringContaining("type: 'a'"),
  })
})

test('after an edit an old trace is as it was, a new one is not mapped, and the editor finds the line', async () => {
  const { url, file, recording, dispatch } = await runNodeApp()
  const frame = await dispatch('a')
  writeFileSync(file, `// 1\n// 2\n${readFileSync(file, 'utf8')}`)
  expect((await framesOf(url, recording, 1))[0]).toEqual(frame)
  expect(await dispatch('b')).toMatchObject({
    mapped: false,
    code: undefined,
    reason: expect.stringContaining('has changed'),
  })

  const editor = join(temporaryDirectory(), 'vim')
  writeFileSync(editor, `#!/bin/sh\necho "$@" > '${editor}.log'\n`)
  chmodSync(editor, 0o700)
  vi.stubEnv('LAUNCH_EDITOR', editor)
  onTestFinished(() => void vi.unstubAllEnvs())
  const request = { path: file, line: 8, column: 1, text: frame.code }
  expect((await post(url, '/api/open', request)).status).toBe(403)
  await post(url, '/api/open', { ...request, session: recording.header.session })
  await expect.poll(() => readFileSync(`${editor}.log`, 'utf8')).toContain('cursor(10, 1)')
})

test('a run that resumes on a restarted server keeps the traces at the end of its file', async () => {
  const { inspector, file, recording, dispatch } = await runNodeApp()
  const frames = [await dispatch('a'), await dispatch('b')]
  await inspector.close()
  writeFileSync(file, `// 1\n// 2\n${readFileSync(file, 'utf8')}`)
  const { url, viewer } = await startTestInspector({ port: inspector.port, dir: inspector.dir })
  const client = await viewer()
  await expect.poll(() => client.sessions).toMatchObject([{ live: true }])
  for (const [index, frame] of frames.entries())
    expect((await framesOf(url, recording, index + 1))[0]).toEqual(frame)
})

// Were the script searched once for each frame, the server would stand still for minutes.
test('many stacks in a large bundle without a map do not stall the server', async () => {
  const stacks = 80
  const rig = await startRig()
  const dir = temporaryDirectory()
  writeFileSync(join(dir, 'package.json'), '{ "type": "module" }')
  writeFileSync(
    join(dir, 'bundle.js'),
    `import { legacy_createStore } from ${imported('node_modules/redux/dist/redux.mjs')}
    import { retrace } from ${imported('dist/index.js')}
    const options = { url: '${rig.url}', trace: true, traceLimit: 30 }
    const store = legacy_createStore((n = 0) => n + 1, retrace(options))
    const descend = (depth) => (depth ? descend(depth - 1) : store.dispatch({ type: 'a' }))
    ${'descend(20)\n'.repeat(stacks)}
    process.stdin.resume()
    ${'// The code of libraries.\n'.repeat(1_000_000)}
    ${'// node_modules/last/index.js'}`,
  )
  start(process.execPath, ['bundle.js'], { cwd: dir })
  const recording = await rig.recording()
  await expect.poll(() => recording.traces.size).toBe(stacks)
  const [frame] = await framesOf(rig.inspector.url, recording, stacks)
  expect(frame.reason).toBe('Its script has no source map.')
})

test("an imported recording keeps its traces, but not another machine's paths", async () => {
  const { url, recording, dispatch } = await runNodeApp()
  const frame = await dispatch('a')
  const text = await (
    await fetch(`${url}/api/sessions/${recording.header.session}/recording`)
  ).text()
  const other = await startTestInspector()
  const imported = await (await other.viewer()).load(await other.importFile(text))
  expect((await framesOf(other.url, imported, 1))[0]).toEqual({ ...frame, path: undefined })
})

test('behind other middleware, a trace starts at the dispatch', async () => {
  const rig = await startRig()
  const logger = () => (next) => (action) => {
    const result = next(action)
    return result
  }
  const thunks = (api) => (next) => (action) =>
    typeof action === 'function' ? action(api.dispatch) : next(action)
  const recorder = retraceMiddleware({ url: rig.url, trace: true })
  const { dispatch } = createStore(calculator, applyMiddleware(thunks, logger, recorder)) as any
  dispatch(add(1))
  dispatch((inner) => inner(add(2)))
  dispatch({ ...add(3), payload: 'large'.repeat(1e6) })
  await recorder.flush()
  const recording = await rig.recording()
  await expect.poll(() => recording.traces.size).toBe(3)
  const lines = [1, 2].map(async (id) => (await framesOf(rig.inspector.url, recording, id))[0].code)
  expect(await Promise.all(lines)).toEqual([
    'dispatch(add(1))',
    'dispatch((inner) => inner(add(2)))',
  ])
})

const echo = (api) => (next) => (action) => {
  const result = next(action)
  if (action.by === 3) api.dispatch(add(4))
  return result
}
const thunk = (api) => (next) => (action) =>
  typeof action === 'function' ? action(api.dispatch) : next(action)

test.each([
  [
    'the enhancer',
    (options) =>
      configureStore({
        reducer: calculator,
        middleware: (all) => all().concat(echo),
        enhancers: (all) => all().prepend(retrace(options)),
      }),
  ],
  [
    'composeWithDevTools',
    (options) =>
      createStore(calculator, composeWithDevTools(options)(applyMiddleware(thunk, echo)) as any),
  ],
])(
  'with %s, thunks, middleware and subscribers are traced to their own lines',
  async (_, create) => {
    const rig = await startRig()
    const store: any = create({ url: rig.url, trace: true })
    onTestFinished(() => store.retrace.close())
    await store.dispatch(async (dispatch) => {
      dispatch(add(1))
      dispatch(add(2))
      await Promise.resolve()
      dispatch(add(3))
    })
    const stop = store.subscribe(() => {
      stop()
      store.dispatch(add(6))
    })
    store.dispatch(add(5))
    await store.retrace.flush()

    const recording = await rig.recording()
    await expect.poll(() => recording.history.entries.length).toBe(6)
    for (const { id } of recording.history.entries)
      expect((await framesOf(rig.inspector.url, recording, id))[0].code).toContain(
        `dispatch(add(${id}))`,
      )
    expect([1, 2, 3, 5, 6].map((id) => causesOf(recording, id).cause?.id)).toEqual([
      undefined,
      undefined,
      undefined,
      undefined,
      5,
    ])
  },
)

test.each([
  ['http://localhost:5173/@fs/C:/my%20shop/lib/a.ts?t=1', 'C:\\my shop\\lib\\a.ts'],
  ['http://localhost:5173/base/@fs/D:/lib/a.ts', 'D:\\lib\\a.ts'],
  ['http://localhost:5173/base/src/a.ts', 'C:\\shop\\src\\a.ts'],
  ['file:///C:/shop/src/a.ts', 'C:\\shop\\src\\a.ts'],
  ['C:\\shop\\src\\a.ts', 'C:\\shop\\src\\a.ts'],
  ['webpack://@scope/shop/./src/a.ts?1f2e', 'C:\\shop\\src\\a.ts'],
  ['webpack://shop/../lib/a.ts', 'C:\\lib\\a.ts'],
])('on Windows, %s may be %s', (address, path) => {
  expect(candidatePaths(address, ['C:\\shop'], win32)).toContain(path)
})

test.each([
  [
    'at Object.f [as g] (http://a/(shop)/b.js:1:2) #0123456789ab',
    'Object.f [as g]',
    'http://a/(shop)/b.js',
  ],
  ['at async C:\\Program Files (x86)\\b.js:1:2', '', 'C:\\Program Files (x86)\\b.js'],
  ['onClick/<@http://a/@fs/b.js:1:2', 'onClick/<', 'http://a/@fs/b.js'],
])('the frame %s is read', (text, name, address) => {
  expect(parseStack(`Error\n${text}\nat Array.map (<anonymous>)`)).toMatchObject([
    { name, address, line: 1, column: 2 },
  ])
})
