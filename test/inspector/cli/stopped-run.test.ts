import { join } from 'node:path'
import { expect, test } from 'vitest'
import { useBrowser } from '../../support/browser.ts'
import { startTestInspector, temporaryDirectory } from '../../support/inspector.ts'
import { cli, cliJson } from '../../support/processes.ts'
import { captureWarnings, storeOf } from '../../support/stores.ts'
import { connectMcp } from '../mcp/mcp-client.ts'

const browser = useBrowser()
const LARGE = 'x'.repeat(2 ** 20)
const CAUSE = 'a record is larger than the limit of 1 MB'
const saysCause = expect.stringContaining(CAUSE)

/** A run that the server stops at the first of these states that is too large. */
async function stoppedRun(first: string, ...later: string[]) {
  captureWarnings()
  const inspector = await startTestInspector({}, { messageBytes: 2 ** 20 })
  const keep = (state = first, { text = state }: any) => text
  const store = storeOf(keep, { url: inspector.agentUrl, name: 'shop' })
  for (const text of later) {
    await store.retrace.flush()
    store.dispatch({ type: 'set', text })
  }
  await expect(store.retrace.flush()).rejects.toThrow(CAUSE)
  return inspector
}

test('a run that was stopped at its first state has none, and says why, also after a restart', async () => {
  const first = await stoppedRun(LARGE)
  await first.close()
  const { url, dir } = await startTestInspector({ dir: first.dir })
  const [{ id, stopped }] = await cliJson('sessions', '--url', url)
  expect([stopped, (await cli('sessions', '--url', url)).stdout]).toEqual([CAUSE, saysCause])
  for (const call of [['state'], ['jump', '0']])
    expect(await cli(...call, '--url', url)).toEqual({ code: 1, stdout: '', stderr: saysCause })
  expect(await cli('state', '--session', join(dir, `${id}.retrace`))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('has no state'),
  })
})

test('a run that was stopped later is read with a note, in commands, MCP and the window', async () => {
  const { url } = await stoppedRun('first', 'second', LARGE)
  const file = join(temporaryDirectory(), 'part.retrace')
  const noted = { code: 0, stderr: saysCause }
  expect(await cli('state', '--json', '--url', url)).toEqual({ ...noted, stdout: '"second"\n' })
  expect(await cli('log', '--follow', '--url', url)).toMatchObject(noted)
  expect(await cli('export', file, '--url', url)).toMatchObject(noted)
  expect(await (await connectMcp(['--url', url])).texts('state')).toEqual(['"second"', saysCause])

  const page = await browser.newPage()
  await page.goto(url)
  await page.getByRole('row').filter({ hasText: 'set' }).waitFor()
  expect(await page.locator('.banner').allInnerTexts()).toEqual([saysCause])
})
