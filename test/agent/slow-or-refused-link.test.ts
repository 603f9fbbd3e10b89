import { once } from 'node:events'
import { connect, createServer, type Socket } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, onTestFinished, test, vi } from 'vitest'
import { encode } from '../../core/values/encode.ts'
import { connectRaw, counterLines, openMessage } from '../inspector/server/raw-agent.ts'
import { useBrowser } from '../support/browser.ts'
import { startTestInspector } from '../support/inspector.ts'
import { startScript } from '../support/processes.ts'
import { add, calculator, captureWarnings, storeOf } from '../support/stores.ts'

const browser = useBrowser()
const keep = (state = '', { text = state }: any) => text

/** A proxy that passes so many bytes a second each way, or cuts a connection after so many. */
async function startProxy(port: number, { bytesPerSecond = Infinity, cutAfter = Infinity }) {
  const sockets: Socket[] = []
  async function pass(from: Socket, to: Socket) {
    let passed = 0
    for await (const chunk of from) {
      if ((passed += chunk.length) > cutAfter) break
      const packet = Math.min(chunk.length, Math.ceil(bytesPerSecond / 10))
      for (let start = 0; start < chunk.length; start += packet) {
        const bytes = chunk.subarray(start, start + packet)
        await sleep((1000 * bytes.length) / bytesPerSecond)
        to.write(bytes)
      }
    }
  }
  const proxy = createServer((app) => {
    const server = connect(port, '127.0.0.1')
    sockets.push(app, server)
    const end = () => [app, server].forEach((socket) => socket.destroy())
    pass(app, server).then(end, end)
    pass(server, app).then(end, end)
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void [proxy.close(), sockets.forEach((socket) => socket.destroy())])
  return {
    url: `ws://127.0.0.1:${(proxy.address() as any).port}`,
    connections: () => sockets.length / 2,
  }
}

async function openWindow(url: string) {
  const window = await browser.newPage()
  await window.goto(url)
  return (role: 'status' | 'alert', hasText: RegExp) => window.getByRole(role).filter({ hasText })
}

test('a state that takes longer than heartbeat and flush would wait arrives, and is shown on its way', async () => {
  const inspector = await startTestInspector()
  const banner = await openWindow(inspector.url)
  const proxy = await startProxy(inspector.port, { bytesPerSecond: 1e6 })
  const text = 'x😀'.repeat(2.4e6)
  const store = storeOf(keep, { url: proxy.url, name: 'shop' }, text)
  const onItsWay = banner('status', /"shop" is on its way: [\d.]+ MB so far/)
  await Promise.all([store.retrace.flush(), onItsWay.waitFor()])
  await onItsWay.waitFor({ state: 'detached' })

  const viewer = await inspector.viewer()
  expect((await viewer.load(viewer.sessions[0].id)).history.latest === text).toBe(true)
  expect(proxy.connections()).toBe(1)
})

test('on a very slow link, one frame and one command may each take longer than the heartbeat would wait', async () => {
  const warnings = captureWarnings()
  const inspector = await startTestInspector()
  const viewer = await inspector.viewer()
  const bytesPerSecond = 8000
  const [up, down] = [
    await startProxy(inspector.port, { bytesPerSecond }),
    await startProxy(inspector.port, { bytesPerSecond }),
  ]
  // 11 s on the way, which is also longer than flush would wait.
  const text = '語😀'.repeat((11 * bytesPerSecond) / 7)
  const isText = (_, action) => action.text === text
  const receiver = storeOf(isText, { url: down.url, name: 'receiver', redact: ['text'] })
  await receiver.retrace.flush()
  const idOf = (name: string) => viewer.sessions.find(({ app }) => app === name)?.id
  const session = await vi.waitUntil(() => idOf('receiver'))
  const sender = storeOf(keep, { url: up.url, name: 'sender' }, text)

  await Promise.all([
    sender.retrace.flush(),
    expect.poll(() => viewer.linkNotices[0]?.text).toMatch(/is on its way: .* so far/),
    viewer.command(session, { type: 'dispatch', action: encode({ type: 'set', text }) }),
  ])
  expect((await viewer.load(idOf('sender')!)).history.latest === text).toBe(true)
  expect([receiver.getState(), up.connections(), down.connections()]).toEqual([true, 1, 1])
  expect(warnings).toEqual([])
  await expect.poll(() => viewer.linkNotices).toEqual([])
})

test('a connection that keeps breaking is said once, in the app and in the window', async () => {
  const warnings = captureWarnings()
  const inspector = await startTestInspector()
  const proxy = await startProxy(inspector.port, { cutAfter: 300_000 })
  storeOf(keep, { url: proxy.url, name: 'shop' }, 'x'.repeat(1e6))
  const banner = await openWindow(inspector.url)
  await banner('alert', /"shop" kept breaking: it is cut on the way/).waitFor()
  await expect.poll(proxy.connections).toBeGreaterThan(4)
  expect(warnings).toEqual([expect.stringMatching(/keeps breaking: it is cut on the way/)])
})

test.each([
  ['a record', { messageBytes: 2 ** 20 }, /record is larger than the limit of 1 MB/],
  ['a recording', { recordingBytes: 2 ** 20 }, /recording has reached the limit of 1 MB/],
])('%s past the limit stops that store alone, and says so once', async (_name, limits, cause) => {
  const warnings = captureWarnings()
  const inspector = await startTestInspector({}, limits)
  const proxy = await startProxy(inspector.port, {})
  const greedy = storeOf(keep, { url: proxy.url, name: 'greedy' })
  const modest = storeOf(calculator, { url: proxy.url, name: 'modest' })
  greedy.dispatch({ type: 'set', text: 'x'.repeat(1e6) })
  await greedy.retrace.flush()
  greedy.dispatch({ type: 'set', text: 'y'.repeat(2 ** 20) })
  await expect(greedy.retrace.flush()).rejects.toThrow(cause)
  modest.dispatch(add(1))
  await modest.retrace.flush()

  const { sessions, linkNotices } = await inspector.viewer()
  expect(sessions.find(({ app }) => app === 'modest')).toMatchObject({ live: true, actions: 1 })
  expect([warnings, linkNotices, proxy.connections()]).toEqual([
    [expect.stringMatching(cause)],
    [{ kind: 'trouble', text: expect.stringMatching(cause) }],
    1,
  ])
})

test('an app in Node that is turned away is told why, and so is the window', async () => {
  const warnings = captureWarnings()
  const inspector = await startTestInspector({ token: 'secret' })
  const viewer = await inspector.viewer()
  storeOf(calculator, { url: `ws://127.0.0.1:${inspector.port}` })
  await expect.poll(() => warnings).toEqual([expect.stringMatching(/refused this app.*token/)])
  await expect.poll(() => viewer.linkNotices[0]?.text).toMatch('token')
})

test('flush names the cause that the agent knows', async () => {
  captureWarnings()
  const inspector = await startTestInspector({ token: 'secret' })
  const proxy = await startProxy(inspector.port, { cutAfter: 300_000 })
  const urls = [
    `ws://127.0.0.1:${inspector.port}/?token=old`,
    `${proxy.url}/?token=secret`,
    'ws://',
  ]
  const failureAt = (url: string) =>
    storeOf(keep, { url }, 'x'.repeat(1e6)).retrace.flush().catch(String)
  expect(await Promise.all(urls.map(failureAt))).toEqual([
    expect.stringMatching(/refused this app: .*gave a wrong token/),
    expect.stringMatching(/keeps breaking: it is cut on the way/),
    expect.stringMatching(/cannot connect to ws:/),
  ])
})

test('the notice of a stopped store lasts as long as its app, and then lapses', async () => {
  const inspector = await startTestInspector({}, { recordingBytes: 1000, noticeMs: 1 })
  const viewer = await inspector.viewer()
  const app = await connectRaw(inspector.agentUrl)
  app.send({ ...openMessage('a'), takesRefusal: true })
  app.send({ type: 'records', session: 'a' }, counterLines(1, 100))
  await expect.poll(() => viewer.linkNotices[0]?.text).toMatch('Stopped recording')
  app.socket.close()
  await expect.poll(() => viewer.linkNotices, { timeout: 5000 }).toEqual([])
})

test('register is silent on a server that makes no store', async () => {
  const app = startScript("import 'redux-retrace/register'; setTimeout(() => {}, 3100)")
  expect(await app.ended).toEqual({ code: 0, stdout: '', stderr: '' })
})
