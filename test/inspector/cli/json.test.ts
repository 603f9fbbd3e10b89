import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { temporaryDirectory } from '../../support/inspector.ts'
import { cliJson } from '../../support/processes.ts'
import { startRig, storeOf } from '../../support/stores.ts'
import { connectMcp } from '../mcp/mcp-client.ts'
import { recordRun } from '../server/raw-agent.ts'

const merge = (state = {}, { payload }: any) => ({ ...state, ...payload })

test('a field of an answer that is not known is left out, by every command and tool', async () => {
  const { url, inspector } = await startRig()
  const place = { runtime: 'page', load: 'one', store: '', ordinal: 1 }
  await recordRun(url, 'nowhere', 1, { place })
  const store = storeOf(merge, { url, name: 'shop', trace: true })
  store.dispatch({ type: 'load/pending', meta: { requestId: 'a', requestStatus: 'pending' } })
  for (const key of 'abcde') store.dispatch({ type: 'set', payload: { [key]: NaN } })
  await store.retrace.flush()
  const file = join(temporaryDirectory(), 'run.retrace')

  const mcp = await connectMcp(['--url', inspector.url, '--session', 'shop', '--allow-control'])
  const calls: [string, object?][] = [
    ['sessions'],
    ['log'],
    ['state'],
    ['diff', { id: 2 }],
    ['blame', { path: 'a' }],
    ['search', { text: 'a' }],
    ['problems'],
    ['action', { id: 2 }],
    ['trace', { id: 2, path: 'a' }],
    ['requests'],
    ['compare', { other: 'nowhere' }],
    ['dispatch', { action: '{ type: "set" }' }],
    ['jump', { id: 1 }],
    ['jump', { id: 'latest' }],
    ['skip', { id: 3 }],
    ['replay'],
    ['export', { file }],
    ['import', { file }],
  ]
  for (const [name, input = {}] of calls) {
    const session = name === 'sessions' ? [] : ['--session', 'shop']
    const printed = await cliJson(name, ...Object.values(input), '--url', inspector.url, ...session)
    const answers = JSON.stringify([printed, await mcp.json(name, input)])
    expect.soft(answers, name).not.toContain('"undefined"')
  }
})

test("an undefined of the app's is kept, and a time that a file lacks is not made up", async () => {
  const dir = temporaryDirectory()
  const store = storeOf(merge, {}, { a: 1 })
  store.dispatch({ type: 'set', payload: { a: undefined } })
  writeFileSync(join(dir, 'run.retrace'), store.retrace.export())
  expect(await cliJson('blame', 'a', '--session', join(dir, 'run.retrace'))).toEqual([
    { id: 1, type: 'set', value: { $r: 'undefined' } },
  ])

  writeFileSync(join(dir, 'actions.json'), '[{ "type": "set" }]')
  expect(await cliJson('action', 1, '--session', join(dir, 'actions.json'))).toEqual({
    id: 1,
    type: 'set',
    action: { type: 'set' },
  })
})
