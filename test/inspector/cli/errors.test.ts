import { once } from 'node:events'
import { mkdirSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { WebSocketServer } from 'ws'
import { startTestInspector, temporaryDirectory } from '../../support/inspector.ts'
import { CLI, cli, cliJson, freePort, start } from '../../support/processes.ts'
import { calculator, storeOf } from '../../support/stores.ts'

test.each([
  ['lgo --json', '"lgo" is neither a command nor a file. Did you mean log?'],
  ['logs', 'Did you mean log?'],
  ['blmae cart.total --at 3', 'Did you mean blame?'],
  ['log --jsno', `unknown option '--jsno'. Did you mean --json? "retrace log --help"`],
  ['--json log', 'The command goes before its options: retrace log --json'],
  ['LOG', '"LOG" is neither a command nor a file. Did you mean log?'],
  ['help lgo', '"lgo" is not a command. Did you mean log?'],
  ['version', 'Did you mean --version?'],
  ['log --JSON', 'Did you mean --json?'],
  ['sessions --session a', `unknown option '--session'. "retrace sessions --help"`],
  ['jump lastest', 'Expected a whole number or "latest". Did you mean latest?'],
  [
    'state t.retrace',
    '"t.retrace" is a file, which goes after --session: retrace state --session t.retrace',
  ],
  ['blame n ./run.json --at 2', 'retrace blame n --session ./run.json --at 2'],
  ['log gone.retrace', 'retrace log --session gone.retrace'],
  ['diff run.json 2', 'retrace diff --session run.json 2'],
  [
    'verify --session t.retrace --reducer r.js',
    'takes its file without --session: retrace verify t.retrace --reducer r.js',
  ],
  ['--keep-days soon', 'Expected a number above 0'],
])('retrace %s says what is wrong with the call', async (call, message) => {
  const cwd = temporaryDirectory()
  mkdirSync(join(cwd, 'logs'))
  for (const name of ['t.retrace', 'run.json']) writeFileSync(join(cwd, name), '{}')
  const env = { RETRACE_URL: `http://127.0.0.1:${await freePort()}` }
  expect(await start(process.execPath, [CLI, ...call.split(' ')], { cwd, env }).ended).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  })
})

test('a mistyped --session gets the nearest name, and a path may be named as a file is', async () => {
  const { url } = await startTestInspector()
  await storeOf(() => ({ run: { json: 7 } }), { url, name: 'shop' }).retrace.flush()
  expect((await cli('log', '--session', 'shpo', '--url', url)).stderr).toMatch('Did you mean shop?')
  expect((await cli('replay', '--from', 'previus', '--url', url)).stderr).toMatch(
    'Did you mean previous?',
  )
  const cwd = temporaryDirectory()
  writeFileSync(join(cwd, 'run.json'), '{}')
  const state = start(process.execPath, [CLI, 'state', 'run.json', '--url', url], { cwd })
  expect((await state.ended).stdout).toBe('7\n')
})

test('a directory as --session is named as one, with a server or without', async () => {
  const { url } = await startTestInspector()
  const cwd = temporaryDirectory()
  mkdirSync(join(cwd, 'adir'))
  for (const address of [url, `http://127.0.0.1:${await freePort()}`]) {
    const log = start(process.execPath, [CLI, 'log', '--session', 'adir', '--url', address], {
      cwd,
    })
    expect((await log.ended).stderr).toMatch('"adir" is a directory')
  }
})

test('export says when it has created a directory', async () => {
  const cwd = temporaryDirectory()
  writeFileSync(join(cwd, 'run.json'), '{}')
  const args = [CLI, 'export', 'a/b/run.retrace', '--session', 'run.json']
  const exported = async () => (await start(process.execPath, args, { cwd }).ended).stderr
  expect([await exported(), await exported()]).toEqual(['Created the directory a/b.\n', ''])
})

test('a server that is full, wants a token or is another program is named as such', async () => {
  const causeAt = async (url: string) => (await cli('sessions', '--url', url)).stderr
  const full = await startTestInspector({}, { sockets: 1 })
  await full.viewer()
  expect(await causeAt(full.url)).toMatch('the limit of 1 is reached')
  expect(await causeAt(full.url.replace('http', 'https'))).toMatch('does not speak https')

  const { port } = await startTestInspector({ token: 'secret' })
  expect(await causeAt(`http://127.0.0.1:${port}`)).toMatch('wants its token')

  const other = createServer((_, response) => response.end('<html>'))
  await once(other.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void other.close())
  const address = `http://127.0.0.1:${(other.address() as any).port}`
  expect(await causeAt(address)).toMatch('not a Retrace server (it answered with status 200)')
  new WebSocketServer({ server: other }).on('connection', (socket) => socket.send('hello'))
  expect(await causeAt(address)).toMatch(/^retrace: .* is not a Retrace server\./)
})

test('a command that is too large for the server says so', async () => {
  const { url, agentUrl } = await startTestInspector({}, { messageBytes: 5000 })
  await storeOf(calculator, { url: agentUrl }).retrace.flush()
  const { stderr } = await cli('dispatch', `{ type: '${'x'.repeat(5000)}' }`, '--url', url)
  expect(stderr).toMatch('in one message, and this was more')
})

test('of a file of actions, the starting state is given and no other is made up', async () => {
  const file = join(temporaryDirectory(), 'actions.json')
  writeFileSync(file, JSON.stringify({ payload: '[{"type":"a"}]', preloadedState: '{"n":7}' }))
  expect(await cliJson('state', '--at', 0, '--session', file)).toEqual({ n: 7 })
  expect(await cliJson('search', 7, '--at', 0, '--session', file)).toEqual([{ path: ['n'] }])
  for (const call of ['state', 'diff 1', 'blame n --at 0', 'log --filter is:noop'])
    expect((await cli(...call.split(' '), '--session', file)).stderr).toMatch('Pass --reducer')
})

test.each([
  ['is missing', undefined],
  ['fails', '#!/bin/sh\nexit 1'],
])('if the browser %s, the address is printed and the server runs on', async (_, chrome) => {
  const PATH = temporaryDirectory()
  if (chrome) writeFileSync(join(PATH, 'chromium'), chrome, { mode: 0o700 })
  const env = { PATH, DISPLAY: ':99', CI: undefined, BROWSER: undefined }
  const server = start(process.execPath, [CLI, '--port', '0', '--no-save'], { env })
  const url = await server.printed(/http:\S+(?=\n)/)
  await expect.poll(() => server.stderr).toMatch('No browser opened')
  expect(await cliJson('sessions', '--url', url)).toEqual([])
})
