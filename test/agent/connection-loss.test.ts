import { once } from 'node:events'
import { appendFileSync } from 'node:fs'
import { connect, createServer, type Socket } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { startTestInspector, temporaryDirectory } from '../support/inspector.ts'
import { freePort, startScript, startServerProcess } from '../support/processes.ts'
import { fileIn, savedIn } from '../support/saved.ts'
import { add, calculator, captureWarnings, storeOf } from '../support/stores.ts'

function expectWhole(dir: string, store) {
  const { entries, latest } = savedIn(dir)
  expect(entries.map(({ id }) => id)).toEqual(
    Array.from({ length: store.getState().n }, (_, index) => index + 1),
  )
  expect(latest).toEqual(store.getState())
}

const appScript = (url: string, rest: string) => `
  import { legacy_createStore } from 'redux'
  import { retrace } from 'redux-retrace'
  const store = legacy_createStore((n = 0, { type }) => (type === 'inc' ? n + 1 : n), retrace({ url: '${url}' }))
  const inc = (times) => { while (times--) store.dispatch({ type: 'inc' }) }
  ${rest}`

test('a server that is killed in mid-stream, again and again, ends with no gap and no duplicate', async () => {
  captureWarnings()
  const [dir, port] = [temporaryDirectory(), await freePort()]
  const store = storeOf(calculator, { url: `ws://127.0.0.1:${port}` })
  const busy = setInterval(() => [1, 2, 3].forEach(() => store.dispatch(add(1))), 1)
  onTestFinished(() => clearInterval(busy))
  for (let round = 0; round < 4; round++) {
    const server = await startServerProcess('--port', port, '--dir', dir)
    await store.retrace.flush()
    server.child.kill('SIGKILL')
    await server.ended
    if (round === 2) appendFileSync(fileIn(dir), '{"n":99999,"kind":"ent')
  }
  clearInterval(busy)
  await startServerProcess('--port', port, '--dir', dir)
  await store.retrace.flush()
  expectWhole(dir, store)
})

test.each(['cut', 'half-open'])('a %s connection is resumed', async (fault) => {
  const inspector = await startTestInspector()
  const pairs: [Socket, Socket][] = []
  const proxy = createServer((app) => {
    const server = connect(inspector.port, '127.0.0.1')
    pairs.push([app.on('error', () => {}), server.on('error', () => {})])
    app.pipe(server).pipe(app)
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void [proxy.close(), pairs.flat().forEach((socket) => socket.destroy())])

  const store = storeOf(calculator, { url: `ws://127.0.0.1:${(proxy.address() as any).port}` })
  store.dispatch(add(1))
  await store.retrace.flush()
  for (const socket of pairs[0])
    void (fault === 'cut' ? socket.destroy() : socket.unpipe().resume())
  for (let n = 0; n < 50; n++) store.dispatch(add(1))
  await expect.poll(() => pairs.length).toBe(2)
  await store.retrace.flush()
  expectWhole(inspector.dir, store)
})

test('a server that comes back with nothing is told the whole history', async () => {
  const first = await startTestInspector()
  const store = storeOf(calculator, { url: first.agentUrl })
  store.dispatch(add(1))
  await store.retrace.flush()
  await first.close()
  store.dispatch(add(1))
  const second = await startTestInspector({ port: first.port })
  await store.retrace.flush()
  expectWhole(second.dir, store)
})

test('a long absence costs one hint and bounded memory, and shows as a gap', async () => {
  const warnings = captureWarnings()
  const first = await startTestInspector()
  const store = storeOf(calculator, { url: first.agentUrl, maxMegabytes: 0.2 })
  store.dispatch(add(1))
  await store.retrace.flush()
  await first.close()
  await expect.poll(() => warnings.length).toBe(1)
  for (let n = 0; n < 20_000; n++) store.dispatch(add(1))
  await startTestInspector({ port: first.port, dir: first.dir })
  await store.retrace.flush()

  const { entries, latest } = savedIn(first.dir)
  const [kept, gap, ...rest] = entries
  expect([kept.id, gap.role, latest]).toEqual([1, 'gap', { n: 20_001 }])
  expect(1 + (gap.action.missing as number) + rest.length).toBe(20_001)
  expect(rest.length).toBeLessThan(400)
  expect(warnings).toEqual([expect.stringMatching(/no inspector answers at ws:.*npx retrace/)])
})

test.each([
  ['ends by itself', 'inc(500)'],
  ['calls process.exit', 'await store.retrace.flush(); inc(500); process.exit()'],
  ['closes its store at once', 'inc(500); store.retrace.close()'],
])('the last actions of an app that %s still arrive', async (_, rest) => {
  const { agentUrl, dir } = await startTestInspector()
  expect(await startScript(appScript(agentUrl, rest)).ended).toMatchObject({ code: 0, stderr: '' })
  await expect.poll(() => savedIn(dir).latest).toBe(500)
})

test('with no server, an app ends quietly, and flush rejects', async () => {
  const url = `ws://127.0.0.1:${await freePort()}`
  expect(await startScript(appScript(url, 'inc(5)')).ended).toEqual({
    code: 0,
    stdout: '',
    stderr: '',
  })
  const { stdout } = await startScript(
    appScript(url, 'await store.retrace.flush().catch((e) => console.log(e.message))'),
  ).ended
  expect(stdout).toMatch(`No Retrace server at ${url}`)
})

test('an address that cannot work is named once, and the app carries on', () => {
  const warnings = captureWarnings()
  const store = storeOf(calculator, { url: 'localhost 7387' })
  store.dispatch(add(1))
  expect([store.getState(), warnings]).toEqual([
    { n: 1 },
    [expect.stringMatching('cannot connect to localhost 7387')],
  ])
})

test('a state of 100 MB arrives whole', async () => {
  const { agentUrl, dir } = await startTestInspector()
  const rows = Array.from({ length: 1000 }, (_, id) => String(id).padEnd(100_000, 'x'))
  const store = storeOf((state) => state, { url: agentUrl }, rows)
  await expect.poll(() => store.retrace.flush(), { timeout: 50_000 }).toBeUndefined()
  expect((savedIn(dir).base as string[]).every((row, id) => row === rows[id])).toBe(true)
})

test.each([
  ['a skip', ({ skip }) => skip(2), [1]],
  ['a reorder', ({ reorder }) => reorder(4, 3), [1, 2]],
])('a gap that has lost %s takes the entries away that this changed', async (_, change, kept) => {
  captureWarnings()
  const [dir, port] = [temporaryDirectory(), await freePort()]
  const server = await startServerProcess('--port', port, '--dir', dir)
  const store = storeOf(calculator, { url: `ws://127.0.0.1:${port}`, maxMegabytes: 0.2 })
  for (const by of [1, 2, 3, 4]) store.dispatch(add(by))
  await store.retrace.flush()
  server.child.kill('SIGKILL')
  await server.ended
  change(store.retrace)
  for (let n = 0; n < 30; n++) store.dispatch({ ...add(0), text: `${n}`.repeat(20_000) })
  await startServerProcess('--port', port, '--dir', dir)
  await store.retrace.flush()
  const { entries, latest } = savedIn(dir)
  const gap = entries.findIndex(({ role }) => role === 'gap')
  expect(entries.slice(0, gap).map(({ id }) => id)).toEqual(kept)
  expect(latest).toEqual(store.getState())
})
