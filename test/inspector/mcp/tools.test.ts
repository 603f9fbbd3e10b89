import { expect, test } from 'vitest'
import { add, calculator, holder, startRig, storeOf } from '../../support/stores.ts'
import { connectMcp } from './mcp-client.ts'

test('MCP reads the default run in bounded answers, and offers no control', async () => {
  const rig = await startRig()
  const store = storeOf(calculator, { url: rig.url, name: 'sums' })
  for (let n = 0; n < 1000; n++) store.dispatch(add(1))
  const large = storeOf(
    holder,
    { url: rig.url, name: 'large' },
    { rows: Array.from({ length: 50_000 }, (_, id) => ({ id })) },
  )
  await Promise.all([store, large].map(({ retrace }) => retrace.flush()))
  const mcp = await connectMcp(['--url', rig.inspector.url, '--session', 'sums'])

  expect(await mcp.names()).toEqual([
    'sessions',
    'log',
    'state',
    'diff',
    'blame',
    'search',
    'problems',
    'action',
    'trace',
    'requests',
    'compare',
  ])
  expect(await mcp.json('sessions')).toHaveLength(2)
  expect(await mcp.json('state', { path: 'n', at: 5 })).toBe(5)
  expect(await mcp.json('diff', { id: 2 })).toEqual([
    { op: 'replace', path: ['n'], before: 1, after: 2 },
  ])
  expect((await mcp.texts('log'))[1]).toBe(
    '800 more of 1000. Call again with offset 200 for the rest.',
  )
  expect(await mcp.json('blame', { path: 'n', offset: 999 })).toEqual([
    { id: 1000, type: 'add', value: 1000 },
  ])
  const outline = (await mcp.texts('state', { session: 'large', path: 'rows' })).join('\n')
  expect(outline).toMatch(/^\[\{"path":"rows\[0\]"[^]{1000,17000}one of these paths/)
  await expect(mcp.texts('state', { path: 'm' })).rejects.toThrow('The nearest is')
})

test('with --allow-control, MCP controls the app', async () => {
  const rig = await startRig()
  const store = storeOf(calculator, { url: rig.url })
  await store.retrace.flush()
  const mcp = await connectMcp(['--url', rig.inspector.url, '--allow-control'])
  await mcp.texts('dispatch', { action: add(1) })
  await mcp.texts('dispatch', { action: "{ type: 'add', by: 2 }" })
  await mcp.texts('jump', { id: 1 })
  expect(store.getState()).toEqual({ n: 1 })
  await mcp.texts('jump', { id: 'latest' })
  await mcp.texts('skip', { id: 1 })
  expect([store.getState(), await mcp.names()]).toEqual([
    { n: 2 },
    expect.arrayContaining(['replay', 'import', 'export']),
  ])
})
