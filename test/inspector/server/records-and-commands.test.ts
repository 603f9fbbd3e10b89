import { expect, test } from 'vitest'
import { CLOSE_REFUSED, toFrame, VIEWER_PATH } from '../../../core/protocol.ts'
import { startInspector } from '../../../inspector/server/index.ts'
import { startTestInspector } from '../../support/inspector.ts'
import { connectRaw, counterLine, counterLines, recordRun } from './raw-agent.ts'

async function liveSession() {
  const inspector = await startTestInspector()
  const agent = await connectRaw(inspector.agentUrl)
  await agent.open('one')
  await agent.record('one', counterLines(1, 4))
  const viewer = await inspector.viewer()
  return { inspector, agent, viewer, recording: await viewer.load('one') }
}

test('early and late windows get the same whole history', async () => {
  const { inspector, agent, recording } = await liveSession()
  await agent.record('one', counterLines(5, 5001, 'é🌱'.repeat(40)))
  const late = await (await inspector.viewer()).load('one')
  expect(late.history.entries).toHaveLength(5000)
  expect(late.history.entries.slice(3).map(({ action }) => action.payload)).toEqual(
    Array(4997).fill('é🌱'.repeat(40)),
  )
  await expect.poll(() => recording.sequence).toBe(5001)
  expect(recording.history.entries).toEqual(late.history.entries)
})

test('the list follows apps as they come, record and go', async () => {
  const { inspector, agent, viewer } = await liveSession()
  await recordRun(inspector.agentUrl, 'two', 7, { app: 'other', started: 2 })
  await agent.record('one', counterLine(5))
  await expect
    .poll(() => viewer.sessions)
    .toMatchObject([
      { id: 'two', app: 'other', actions: 7, live: false, saving: 'saved' },
      { id: 'one', app: 'counter', actions: 4, live: true },
    ])
  expect(await (await fetch(`${inspector.url}/api/sessions`)).json()).toEqual(viewer.sessions)
})

test('a line may come in pieces, between those of another store', async () => {
  const { agent, recording } = await liveSession()
  await agent.open('two')
  const line = counterLine(5, 'split')
  agent.send({ type: 'records', session: 'one' }, line.slice(0, 20))
  expect(await agent.record('two', counterLine(1))).toBe(1)
  expect(await agent.record('one', line.slice(20) + '{"n":6')).toBe(5)
  await expect.poll(() => recording.history.entries.at(-1).action.payload).toBe('split')
})

test('a command is answered after its progress and all the records that it caused', async () => {
  const { agent, viewer, recording } = await liveSession()
  const progress = []
  const answer = viewer.command('one', { type: 'replay' }, (...step) => progress.push(step))
  const { request, command } = await agent.next('command')
  expect(command).toEqual({ type: 'replay' })
  agent.send({ type: 'progress', request, done: 1, total: 2 })
  agent.send({ type: 'records', session: 'one' }, counterLines(5, 3000, 'x'.repeat(1000)))
  agent.send({ type: 'reply', request, result: { changed: [2] } })
  expect(await answer).toEqual({ changed: [2] })
  expect(recording.sequence).toBe(3000)
  expect(progress).toEqual([[1, 2]])
})

test('a command fails with the error of the app, or because the app is gone', async () => {
  const { agent, viewer } = await liveSession()
  const refused = viewer.command('one', { type: 'commit' })
  agent.send({ type: 'reply', request: (await agent.next('command')).request, error: 'Locked.' })
  await expect(refused).rejects.toThrow('Locked.')

  const cut = viewer.command('one', { type: 'commit' })
  await agent.next('command')
  agent.socket.terminate()
  await expect(cut).rejects.toThrow('disconnected before it had answered')
  await expect(viewer.command('one', { type: 'commit' })).rejects.toThrow('is not connected')
  await expect(viewer.load('../none')).rejects.toThrow('There is no run ../none')
})

test('a store that comes back on a new socket takes its run along', async () => {
  const { inspector, agent, viewer, recording } = await liveSession()
  const again = await connectRaw(inspector.agentUrl)
  expect(await again.open('one')).toBe(4)
  agent.send({ type: 'records', session: 'one' }, counterLine(5, 'stale'))
  agent.socket.close()
  await agent.closed
  await again.record('one', counterLine(5, 'fresh'))
  await expect.poll(() => recording.history.entries.at(-1).action.payload).toBe('fresh')
  await expect.poll(() => viewer.sessions).toMatchObject([{ live: true, actions: 4 }])
})

const records = (lines: string) => toFrame({ type: 'records', session: 'bad' }, lines)

test.each([
  ['/', 'nonsense', 'expected JSON'],
  ['/', 'null', 'expected a JSON object'],
  ['/', Buffer.from('{}'), 'not a binary frame'],
  ['/', '{"type":"watch","session":"one"}', 'a valid "type"'],
  ['/', '{"type":"open","protocol":1,"session":"../x","header":""}', 'a valid "session"'],
  ['/', '{"type":"open","protocol":2}', 'use one version of redux-retrace for both.'],
  ['/', toFrame({ type: 'records', session: 'one' }, counterLine(5)), '"open" before "records"'],
  ['/', records(counterLine(2)), 'record 1: expected that number, not 2'],
  ['/', records('{"n":1,"kind":"base","time":0}\n'), 'record 1: expected a valid "state"'],
  ['/', records(`{"n":1,"kind":"base",${'🌱'.repeat(99)}\n`), 'record 1: '],
  [VIEWER_PATH, '{"type":"records","session":"one"}', 'a valid "type"'],
  [
    VIEWER_PATH,
    '{"type":"command","session":"one","request":1,"command":{"type":"jump","id":-1}}',
    'a valid "command.id"',
  ],
])('a bad message to %s closes that socket alone: case %#', async (path, frame, reason) => {
  const { inspector, agent, recording } = await liveSession()
  const bad = await connectRaw(inspector.agentUrl + path)
  if (path === '/') await bad.open('bad')
  bad.socket.send(frame)
  expect(await bad.closed).toEqual({ code: CLOSE_REFUSED, reason: expect.stringContaining(reason) })
  await agent.record('one', counterLine(5))
  await expect.poll(() => recording.sequence).toBe(5)
})

test('a taken port is named, with the way out', async () => {
  const { port } = await startTestInspector()
  await expect(startInspector({ port, save: false })).rejects.toMatchObject({
    code: 'EADDRINUSE',
    message: expect.stringMatching(new RegExp(`Port ${port} is taken.*--port`)),
  })
})

test('closing tells windows why, and frees the port', async () => {
  const { inspector, viewer } = await liveSession()
  await inspector.close()
  await expect.poll(() => viewer.connected).toBe(false)
  await expect(viewer.listed()).rejects.toThrow('The Retrace server was stopped.')
  expect((await startTestInspector({ port: inspector.port })).url).toBe(inspector.url)
})
