import { existsSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { TRACE_START } from '../../../core/recording/traces.ts'
import { parseRecording } from '../../../core/recording/recording.ts'
import { connectViewer, startTestInspector, temporaryDirectory } from '../../support/inspector.ts'
import { CLI, start } from '../../support/processes.ts'
import { add, calculator, storeOf } from '../../support/stores.ts'
import { counterLines, openMessage, recordRun } from './raw-agent.ts'

const idsOn = async (inspector) => (await inspector.viewer()).sessions.map(({ id }) => id).sort()

test('recordings are readable by their owner alone, and --no-save writes nothing', async () => {
  const [dir, unused] = ['saved', 'unsaved'].map((name) => join(temporaryDirectory(), name))
  await recordRun((await startTestInspector({ dir })).agentUrl, 'run', 2)
  expect(
    [dir, join(dir, 'run.retrace'), join(dir, 'run.meta')].map(
      (path) => statSync(path).mode & 0o777,
    ),
  ).toEqual([0o700, 0o600, 0o600])

  const inMemory = await startTestInspector({ dir: unused, save: false })
  await recordRun(inMemory.agentUrl, 'run', 2)
  expect([
    existsSync(unused),
    (await (await inMemory.viewer()).load('run')).history.entries.length,
  ]).toEqual([false, 2])
})

test('retention deletes by age and by size, and spares pinned runs', async () => {
  const first = await startTestInspector()
  const { dir } = first
  for (const id of ['old', 'pinned', 'recent', 'newest']) await recordRun(first.agentUrl, id, 100)
  await (await first.viewer()).update('pinned', { pinned: true })
  await first.close()
  for (const [id, days] of Object.entries({ old: 20, pinned: 20, recent: 1 })) {
    const time = Date.now() / 1000 - days * 86_400
    utimesSync(join(dir, `${id}.retrace`), time, time)
  }
  expect(await idsOn(await startTestInspector({ dir }))).toEqual(['newest', 'pinned', 'recent'])
  expect(await idsOn(await startTestInspector({ dir, keepMegabytes: 0.01 }))).toEqual([
    'newest',
    'pinned',
  ])
})

test('a start reads no recording; a damaged one opens as far as it goes', async () => {
  const first = await startTestInspector()
  await recordRun(first.agentUrl, 'run', 5)
  await first.close()
  const path = join(first.dir, 'run.retrace')
  writeFileSync(path, readFileSync(path, 'utf8').replace('"n":5,', '"n":5;'))
  const viewer = await (await startTestInspector({ dir: first.dir })).viewer()
  expect(viewer.sessions).toMatchObject([{ id: 'run', actions: 5 }])
  await expect(viewer.load('run')).rejects.toThrow('line 6')
  expect(viewer.watched('run')!.recording!.history.entries).toHaveLength(3)
})

test("two servers on one directory record side by side, and open each other's runs", async () => {
  const one = await startTestInspector()
  const two = await startTestInspector({ dir: one.dir })
  await Promise.all([recordRun(one.agentUrl, 'a', 3), recordRun(two.agentUrl, 'b', 4)])
  expect([await idsOn(one), await idsOn(two)]).toEqual(Array(2).fill(['a', 'b']))
  expect((await (await one.viewer()).load('b')).history.entries).toHaveLength(4)
})

test('where nothing can be saved, recording goes on, says so, and is saved once it can be', async () => {
  const dir = join(temporaryDirectory(), 'blocked')
  writeFileSync(dir, '')
  const inspector = await startTestInspector({ dir }, { upkeepMs: 50 })
  await recordRun(inspector.agentUrl, 'run', 2)
  const viewer = await inspector.viewer()
  expect([viewer.notice, viewer.sessions[0].saving]).toEqual([
    expect.stringMatching('cannot be saved in'),
    'failed',
  ])
  expect((await viewer.load('run')).history.entries).toHaveLength(2)
  rmSync(dir)
  await expect.poll(() => [viewer.notice, viewer.sessions[0].saving]).toEqual([undefined, 'saved'])
})

test('when the disk takes no more, what was stored opens and recording goes on', async () => {
  const dir = temporaryDirectory()
  const server = start('sh', [
    '-c',
    'ulimit -f 16; exec "$@"',
    'sh',
    process.execPath,
    CLI,
    '--no-open',
    '--port',
    '0',
    '--dir',
    dir,
  ])
  const url = await server.printed(/http:\S+(?=\n)/)
  const store = storeOf(calculator, { url })
  for (let n = 0; n < 1000; n++) store.dispatch(add(1))
  await store.retrace.flush()
  const viewer = await connectViewer(url)
  const [{ id, saving, saveError }] = viewer.sessions
  expect([saving, saveError, (await viewer.load(id)).history.latest]).toEqual([
    'failed',
    'the system allows no larger file',
    { n: 1000 },
  ])
  expect(
    parseRecording(readFileSync(join(dir, `${id}.retrace`), 'utf8')).history.entries.length,
  ).toBeGreaterThan(10)
})

test('a stalled window holds up neither the app nor another window, and catches up', async () => {
  const inspector = await startTestInspector()
  const store = storeOf(calculator, { url: inspector.agentUrl })
  await store.retrace.flush()
  const [stalled, other] = [await inspector.viewer(), await inspector.viewer()]
  const [behind, current] = await Promise.all(
    [stalled, other].map((it) => it.load(it.sessions[0].id)),
  )
  stalled.socket.pause()
  for (let n = 0; n < 300; n++) store.dispatch({ ...add(1), padding: 'x'.repeat(100_000) })
  await store.retrace.flush()
  await expect.poll(() => current.history.latest).toEqual({ n: 300 })
  expect(behind.history.entries.length).toBeLessThan(300)
  stalled.socket.resume()
  await expect.poll(() => behind.history.latest).toEqual({ n: 300 })
})

test.each([
  ['traces', counterLines(1, 8) + `${TRACE_START}"${'x'.repeat(999)}","frames":[]}\n`.repeat(200)],
  ['one long entry', counterLines(1, 7) + counterLines(8, 8, 'x'.repeat(2e5))],
  ['a torn entry', counterLines(1, 8) + counterLines(9, 9, 'x'.repeat(2e5)).slice(0, -9)],
])('after a crash, the actions of a run that ends in %s are counted', async (_, lines) => {
  const dir = temporaryDirectory()
  writeFileSync(join(dir, 'crashed.retrace'), openMessage('crashed').header + lines)
  const { viewer } = await startTestInspector({ dir })
  expect((await viewer()).sessions).toMatchObject([{ actions: 7 }])
})
