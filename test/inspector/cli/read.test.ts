import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { loadSession } from '../../../inspector/testing/index.ts'
import { startTestInspector, temporaryDirectory } from '../../support/inspector.ts'
import { CLI, cli, cliJson, freePort, start, startServerProcess } from '../../support/processes.ts'
import { add, calculator, holder, set, startRig, storeOf } from '../../support/stores.ts'

function saved(content: string | Buffer, name = 'bug.retrace'): string {
  const path = join(temporaryDirectory(), name)
  writeFileSync(path, content)
  return path
}

function cartRecording(): string {
  const store = storeOf(
    holder,
    {},
    { items: [{ id: 'mug', qty: 1 }], 'a b': new Map([['When', new Date(0)]]) },
  )
  store.dispatch(set((state) => ({ ...state, items: [{ id: 'mug', qty: 2 }] })))
  store.dispatch(set((state) => ({ ...state, items: [{ id: 'tea', qty: NaN }, ...state.items] })))
  store.dispatch({ type: 'red\x1b[31m' })
  return store.retrace.export()
}

test('the reading commands answer from a file, in the stated shapes', async () => {
  const file = saved(gzipSync(cartRecording()), 'un été.bin')
  const ask = (...args) => cliJson(...args, '--session', file)
  expect(await ask('log', '--filter', '-is:noop')).toEqual(
    [1, 2].map((id) => ({ id, type: 'set', skipped: false })),
  )
  expect(await ask('state', 'items[0]', '--at', 1)).toEqual({ id: 'mug', qty: 2 })
  expect(await ask('state', '["a b"].When')).toEqual({ $r: 'date', v: '1970-01-01T00:00:00.000Z' })
  expect(await ask('diff', 1)).toEqual([
    { op: 'replace', path: ['items', 0, 'qty'], before: 1, after: 2 },
  ])
  expect((await ask('diff', 0, 2)).map(({ op }) => op)).toEqual(['add', 'replace'])
  expect(await ask('blame', 'items[1].qty')).toEqual([{ id: 1, type: 'set', value: 2 }])
  expect(await ask('search', 'wHEN')).toEqual([{ path: ['a b', 'When'] }])
  expect(await ask('problems')).toMatchObject([{ id: 2, kind: 'nan', path: ['items', 0, 'qty'] }])
  expect((await cli('log', '--session', file)).stdout).toBe(
    '1\tset\titems\n2\tset\titems\n3\tred\\u001b[31m\tno change\n',
  )

  const session = await loadSession<any>(file)
  expect([session.entries.length, session.stateAt(0)['a b']]).toEqual([
    3,
    new Map([['When', new Date(0)]]),
  ])
})

test('the diff of a long text shows the place that changed', async () => {
  const textWith = (word) => `${'a'.repeat(3000)} ${word} ${'z'.repeat(3000)}`
  const store = storeOf(holder, {}, { text: textWith('cat') })
  store.dispatch(set(() => ({ text: textWith('cut') })))

  const { stdout } = await cli('diff', '1', '--session', saved(store.retrace.export()))
  expect(stdout).toMatch(/"…a+ cat z+…" → "…a+ cut z+…", from character 3,003\n/)
})

test('on a terminal the output is aligned and coloured, unless NO_COLOR is set', async () => {
  const asTerminal = [
    '--import',
    'data:text/javascript,process.stdout.isTTY=true',
    CLI,
    'log',
    '--session',
    saved(cartRecording()),
  ]
  const run = async (NO_COLOR?: string) =>
    (
      await start(process.execPath, asTerminal, {
        env: { NO_COLOR, TERM: 'xterm', FORCE_COLOR: NO_COLOR ? undefined : '1' },
      }).ended
    ).stdout
  expect(await run()).toContain('\x1b[36mset')
  expect(await run('1')).toMatch(/^1 {2}set {12}items\n/)
})

test.each([
  [['state', 'items[0].qtty'], 1, 'The nearest is items[0], which has id, qty'],
  [['blame', 'itms'], 1, 'The nearest is the state'],
  [['diff', 9], 1, 'There is no entry 9'],
  [['state', 'items['], 2, 'column 7'],
  [['diff', 'x'], 2, 'Expected a whole number'],
  [['log', '--nope'], 2, "unknown option '--nope'"],
  [['jump', 1], 2, 'A file has no app'],
])('%j fails with code %i and says why', async (args, code, message) => {
  const result = await cli(...args, '--session', saved(cartRecording()))
  expect(result).toEqual({ code, stdout: '', stderr: expect.stringContaining(message) })
  expect(result.stderr.trim().split('\n').length).toBeLessThanOrEqual(2)
})

test('a missing server, file or command is named', async () => {
  expect((await cli('sessions', '--url', `http://127.0.0.1:${await freePort()}`)).stderr).toMatch(
    'Start one with "retrace"',
  )
  expect((await cli('log', '--session', 'gone.retrace')).stderr).toMatch(
    'Cannot read gone.retrace: there is no such file',
  )
  expect(await cli('blmae')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching('neither a command nor a file'),
  })
})

test('every command has help with an example', async () => {
  const names = (await cli('--help')).stdout
    .split('Commands:')[1]
    .split('Example')[0]
    .match(/(?<=^ {2})[a-z]+/gm)!
  expect(names.length).toBeGreaterThan(15)
  for (const name of names.filter((it) => it !== 'help'))
    expect((await cli(name, '--help')).stdout).toMatch(/Example:\n {2}retrace /)
})

test('megabytes of JSON are complete, and a closed pipe is no error', async () => {
  const rows = Array.from({ length: 200_000 }, (_, id) => ({ id, name: `row ${id}` }))
  const file = saved(JSON.stringify({ rows }), 'snapshot.json')
  expect(await cliJson('state', 'rows', '--session', file)).toHaveLength(200_000)
  const reader = start(process.execPath, [CLI, 'state', '--session', file])
  reader.child.stdout!.once('data', () => reader.child.stdout!.destroy())
  expect(await reader.ended).toMatchObject({ code: 0, stderr: '' })
})

test('the control commands return once the app has done it', async () => {
  const rig = await startRig()
  const store = storeOf(calculator, { url: rig.url, name: 'sums' })
  await store.retrace.flush()
  const run = async (...args) => [
    (await cli(...args, '--url', rig.inspector.url)).code,
    store.getState().n,
  ]
  const [file, lifted] = ['a.retrace', 'a.json'].map((name) => join(temporaryDirectory(), name))
  expect(await run('dispatch', "{ type: 'add', by: 2, }")).toEqual([0, 2])
  expect(await run('dispatch', "{ type: 'times', by: 5 }", '--session', 'sums')).toEqual([0, 10])
  expect([
    await run('export', file),
    await run('export', lifted, '--format', 'redux-devtools'),
  ]).toEqual([
    [0, 10],
    [0, 10],
  ])
  expect([
    await run('jump', 1),
    await run('jump', 'latest'),
    await run('skip', 2),
    await run('replay'),
  ]).toEqual([
    [0, 2],
    [0, 10],
    [0, 2],
    [0, 2],
  ])
  expect([
    await run('import', file),
    await run('jump', 7),
    await run('dispatch', '{ by: 1 }'),
  ]).toEqual([
    [0, 10],
    [1, 10],
    [2, 10],
  ])
  expect(JSON.parse(readFileSync(lifted, 'utf8')).stagedActionIds).toEqual([0, 1, 2])
  expect(await cli('dispatch', "{type:'boom'}", '--url', rig.inspector.url)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching('no such sum'),
  })
  expect(await cliJson('sessions', '--url', rig.inspector.url)).toEqual([
    { id: await rig.session(), app: 'sums', actions: 3, live: true },
  ])

  store.retrace.close()
  await expect.poll(() => rig.viewer.sessions[0].live).toBe(false)
  expect((await cli('replay', '--url', rig.inspector.url)).stderr).toMatch(
    'The app "sums" is not connected',
  )
})

test('log --follow prints actions as they come, to the very last', async () => {
  const { url, agentUrl } = await startTestInspector()
  const store = storeOf(calculator, { url: agentUrl })
  store.dispatch(add(1))
  await store.retrace.flush()
  const follower = start(process.execPath, [
    CLI,
    'log',
    '--follow',
    '--json',
    '--filter',
    'add',
    '--url',
    url,
  ])
  await follower.printed(/"id":1/)
  for (const action of [{ type: 'other' }, add(1)]) store.dispatch(action)
  store.retrace.close()
  const { code, stdout } = await follower.ended
  expect([
    code,
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).id),
  ]).toEqual([0, [1, 3]])
})

test('retrace FILE serves that file, names a taken port, and stops on Ctrl-C', async () => {
  const server = await startServerProcess(saved(cartRecording()), '--port', 0, '--no-save')
  expect(await cliJson('log', '--url', server.url)).toHaveLength(3)
  expect(await cli('--port', new URL(server.url).port, '--no-save', '--no-open')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching('is taken'),
  })
  server.child.kill('SIGINT')
  expect((await server.ended).code).toBe(0)
})
