import {
  chmodSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { createServer } from 'node:http'
import { once } from 'node:events'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect, onTestFinished, test, vi } from 'vitest'
import { addressOf, startTestInspector, temporaryDirectory } from '../../support/inspector.ts'
import { CLI, start } from '../../support/processes.ts'
import { connectRaw, recordRun } from './raw-agent.ts'
import { status, upgrade } from './requests.ts'

const post = (url: string, path: string, body: object, headers = {}) =>
  fetch(addressOf(url, path), { method: 'POST', body: JSON.stringify(body), headers })

test('who may record, and who may read', async () => {
  const { url, printed } = await startTestInspector({ allowOrigin: ['https://shop.test'] })
  const verdicts = async (origin?: string) => {
    const headers = origin ? { origin } : {}
    const sockets = ['/', '/socketcluster/', '/viewer'].map((path) =>
      upgrade(addressOf(url, path), headers),
    )
    return Promise.all([...sockets, status(`${url}/api/sessions`, headers)])
  }
  for (const origin of [undefined, url])
    expect(await verdicts(origin)).toEqual([101, 101, 101, 200])
  for (const origin of ['http://localhost:5173', 'https://shop.test'])
    expect(await verdicts(origin)).toEqual([101, 101, 403, 403])
  for (const origin of ['https://other.test', 'http://localhost.other.test', 'null'])
    expect(await verdicts(origin)).toEqual([403, 403, 403, 403])
  expect(await status(`${url}/api/sessions`, { 'sec-fetch-site': 'cross-site' })).toBe(403)
  expect(printed.join('\n')).toContain('--allow-origin https://other.test')
})

test('the Host header must be local, an address or allowed', async () => {
  const { url, printed } = await startTestInspector({ allowHost: ['retrace.test'] })
  const hosts = ['localhost:1', '[::1]', '192.0.2.1', 'retrace.test', 'rebound.test']
  expect(await Promise.all(hosts.map((host) => status(`${url}/api/info`, { host })))).toEqual([
    200, 200, 200, 200, 403,
  ])
  expect(printed.join()).toContain('--allow-host rebound.test')
})

test('beyond loopback a token is generated, printed and required', async () => {
  const { url, port, printed } = await startTestInspector({ host: '0.0.0.0' })
  const bare = `http://127.0.0.1:${port}`
  expect(printed.join('\n')).toContain(`retrace({ url: 'ws://127.0.0.1:${port}/?token=record-`)
  expect([
    await upgrade(url),
    await upgrade(bare),
    await upgrade(`${bare}/?token=wrong`),
    await status(bare),
  ]).toEqual([101, 401, 401, 401])
})

test("an app's name reaches no file name, and an agent of another version is told so", async () => {
  const { agentUrl, dir } = await startTestInspector()
  await recordRun(agentUrl, 'run', 1, { app: '../../x\x1b[2J' })
  expect(readdirSync(dir).sort()).toEqual(['run.meta', 'run.retrace'])
  const newer = await connectRaw(agentUrl)
  newer.send({ type: 'open', protocol: 99 })
  expect((await newer.closed).reason).toMatch('use one version of redux-retrace for both')
})

test("traces read only the project's files and the app's own dev server; only those files open", async () => {
  const outer = temporaryDirectory()
  const [root, editor, opened] = ['project', 'editor.sh', 'opened'].map((name) => join(outer, name))
  mkdirSync(root)
  const [own, foreign, link] = [
    join(root, 'own.js'),
    join(outer, 'foreign.js'),
    join(root, 'link.js'),
  ]
  for (const path of [own, foreign]) writeFileSync(path, 'source')
  symlinkSync(foreign, link)
  writeFileSync(editor, `#!/bin/sh\necho "$@" > '${opened}'\n`)
  chmodSync(editor, 0o700)
  vi.stubEnv('LAUNCH_EDITOR', editor)
  const asked = vi.fn((_, response) => response.end('other'))
  const bystander = createServer(asked)
  await once(bystander.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void [vi.unstubAllEnvs(), bystander.close()])

  const { url, agentUrl } = await startTestInspector({ root })
  await recordRun(agentUrl, 'run', 1)
  const places = [own, foreign, link, `http://127.0.0.1:${(bystander.address() as any).port}/a.js`]
  const { frames } = await (
    await post(url, '/api/trace', {
      session: 'run',
      stack: places.map((place) => `at f (${place}:1:1)`).join('\n'),
    })
  ).json()
  expect(frames.map(({ source }) => source?.lines)).toEqual([
    ['source'],
    undefined,
    undefined,
    undefined,
  ])
  expect(asked).not.toHaveBeenCalled()

  const open = async (path: string, headers = {}) =>
    (await post(url, '/api/open', { path, line: 1, column: 1 }, headers)).status
  expect([
    await open(foreign),
    await open(link),
    await open(own, { origin: 'http://localhost:5173' }),
    await open(own),
  ]).toEqual([403, 403, 403, 200])
  await expect.poll(() => readFileSync(opened, 'utf8')).toContain('own.js')
})

test('a message or a connection past the limit is refused, and harms no other', async () => {
  const { agentUrl, printed } = await startTestInspector({}, { messageBytes: 10_000, sockets: 2 })
  const [greedy, modest] = [await connectRaw(agentUrl), await connectRaw(agentUrl)]
  expect(await upgrade(agentUrl)).toBe(503)
  greedy.socket.send('x'.repeat(20_000))
  expect((await greedy.closed).code).toBe(1009)
  expect(await modest.open('run')).toBe(0)
  expect(printed.join('\n')).toMatch(/limit of 2 is reached[^]*larger than the limit/)
})

test.each([
  [
    'unzipped, it is larger than the limit of 500 MB',
    () => Buffer.concat(Array(60).fill(gzipSync(Buffer.alloc(10e6, 32)))),
  ],
  ['nests deeper than the limit', () => '['.repeat(2e6)],
  ['more than Node has left', () => `[${'{},'.repeat(4e6)}{}]`],
])('with little memory, a file is refused: %s', async (message, content) => {
  const file = join(temporaryDirectory(), 'large')
  writeFileSync(file, content())
  const { code, stderr } = await start(process.execPath, [
    '--max-old-space-size=100',
    CLI,
    'log',
    '--session',
    file,
  ]).ended
  expect([code, stderr]).toEqual([1, expect.stringContaining(message)])
})
