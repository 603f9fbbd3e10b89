import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { connectMcp } from '../../inspector/mcp/mcp-client.ts'
import { expectText } from '../../support/inspector-page.ts'
import { cli, cliJson, freePort } from '../../support/processes.ts'
import { createApp } from '../support/app.ts'
import { counterIn } from '../support/main-job.ts'
import { recipe } from '../support/recipes.ts'
import { openWorkspace, startTool } from '../support/workspace.ts'
import { startViteApp } from '../vite/vite-app.ts'

// These apps have no code for hot reloading.

function edit(file: string, from: string, to: string) {
  const source = readFileSync(file, 'utf8')
  expect(source).toContain(from)
  writeFileSync(file, source.replace(from, to))
}

async function addThreeTimes(page) {
  const counter = counterIn(page)
  for (let time = 0; time < 3; time++) await counter.add()
  return (count: number) => expect.poll(() => counter.count().catch(() => undefined)).toBe(count)
}

test('in Vite, a saved reducer reloads the page, and the window replays the run before', async () => {
  const { page, window, url, dir } = await startViteApp()
  await page.goto(url)
  const shows = await addThreeTimes(page)
  await expectText(window.row('counter/added').first(), '3')
  const saved = (from: string, to: string) =>
    Promise.all([page.waitForEvent('load'), edit(join(dir, 'reducer.js'), from, to)])

  await saved('state.count + action', 'state.count + 10 * action')
  await window.press('Replay the previous run')
  await shows(30)
  await window.shows('3 results changed. The difference arises at #1, #2, #3.')
  await window.select('counter/added')
  await expectText(
    window.page.getByRole('region', { name: 'Old and new result' }),
    /count\D*3\D+30/,
  )

  // The window stays on the old run while an entry is selected. Its own Replay finds the new one.
  await saved('{ count: 0 }', '{ count: 5 }')
  await window.shows('Replay in its new run')
  await expectText(
    window.page.getByRole('status', { name: 'Connection' }),
    'Connected in a new run',
  )
  await window.press('Replay')
  await shows(35)
  await window.shows('The difference arises at the starting state.')

  await window.tab('Trace')
  await saved('10 * action', '20 * action')
  await window.press('Replay in its new run')
  await expectText(
    window.page.getByRole('region', { name: 'Old and new result' }),
    /count\D*15\D+25/,
  )
})

test('after two saves, the previous run is still the one that the person used', async () => {
  const { page, window, url, dir, inspector } = await startViteApp()
  const viewer = await inspector.viewer()
  // The start-up has one action more in each load.
  edit(
    join(dir, 'src/index.js'),
    'render(makeStore())',
    `const store = makeStore()
    sessionStorage.loads = Number(sessionStorage.loads ?? 0) + 1
    for (let left = sessionStorage.loads; left > 0; left--) store.dispatch({ type: 'started' })
    render(store)`,
  )
  await page.goto(url)
  const shows = await addThreeTimes(page)
  await expect.poll(() => viewer.sessions[0]?.actions).toBe(4)
  const [used] = viewer.sessions
  for (const actions of [2, 3]) {
    edit(join(dir, 'reducer.js'), 'action.payload', '2 * action.payload')
    await expect.poll(() => viewer.sessions[0].actions).toBe(actions)
  }

  await window.shows('Its previous run has 4 actions.')
  const replay = ['replay', '--from', 'previous', '--url', inspector.url]
  expect((await cli(...replay)).stdout).toContain(`Replayed the run ${used.id}`)
  await shows(12)
  expect(await cliJson(...replay)).toMatchObject({ from: used.id })
  expect(await cliJson('compare', 'previous', '--url', inspector.url)).toMatchObject({ id: 2 })
})

test('through MCP alone: the guilty action, the line that wrote it, an edit, and the right state', async () => {
  const { page, url, dir, inspector } = await startViteApp()
  edit(
    join(dir, 'reducer.js'),
    'count: state.count + action',
    '...state, count: (state.count < 2 ? state.count : NaN) + action',
  )
  await page.goto(url)
  const shows = await addThreeTimes(page)
  await shows(NaN)
  const mcp = await connectMcp(['--url', inspector.url, '--allow-control'], dir)

  await expect.poll(() => mcp.json('problems')).toHaveLength(1)
  const [{ id }] = await mcp.json('problems')
  expect(await mcp.json('action', { id })).toMatchObject({ id: 3, action: { payload: 1 } })
  const [{ file, line }] = (await mcp.json('trace', { id, path: 'count' })).written
  const guilty = readFileSync(join(dir, file.replace(dir, '')), 'utf8').split('\n')[line - 1]
  expect(guilty).toContain('NaN')

  const [old] = await mcp.json('sessions')
  edit(join(dir, 'reducer.js'), guilty, guilty.replace('NaN', 'state.count'))
  await expect
    .poll(async () => (await mcp.json('sessions')).some((run) => run.live && run.id !== old.id))
    .toBe(true)
  expect((await mcp.json('replay')).message).toMatch(/with from: "previous".*use reload: true/)
  expect((await mcp.json('replay', { from: 'previous' })).message).toMatch('arises at #3')
  expect(await mcp.json('state')).toEqual({ count: 3 })
  await shows(3)

  const report = join(dir, 'report.retrace')
  await cliJson('export', report, '--session', old.id, '--url', inspector.url)
  for (const from of [report, old.id, 'previous'])
    expect(await cliJson('replay', '--from', from, '--url', inspector.url)).toMatchObject({
      changed: [3],
    })
})

test('in Next.js, where a hot update keeps the old reducer, the window offers to reload and replay', async () => {
  const { inspector, window, page } = await openWorkspace()
  const dir = createApp('next', recipe('Next.js'))
  const port = String(await freePort())
  await startTool(
    'next/dist/bin/next',
    ['dev', '--hostname', '127.0.0.1', '--port', port],
    dir,
    inspector.port,
  ).printed(/Ready/)
  // An earlier run that is longer has an offer of its own, which must not hide the other.
  await page.goto(`http://127.0.0.1:${port}`, { timeout: 150_000 })
  for (let time = 0; time < 2; time++) await addThreeTimes(page)
  await page.reload()
  const shows = await addThreeTimes(page)
  await shows(3)

  edit(join(dir, 'reducer.js'), 'export default', 'globalThis.isEdited = true\nexport default')
  edit(join(dir, 'reducer.js'), 'state.count + action', 'state.count + 10 * action')
  await page.waitForFunction('globalThis.isEdited')
  await window.press('Replay')
  await window.press('Replay after a reload')
  await shows(30)
})
