import { readdirSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { JSON_LINES } from '../../../core/http-api.ts'
import { headerLine } from '../../../core/recording/records.ts'
import { useBrowser } from '../../support/browser.ts'
import { InspectorPage } from '../../support/inspector-page.ts'
import { connectViewer, startTestInspector, temporaryDirectory } from '../../support/inspector.ts'
import { CLI, start } from '../../support/processes.ts'
import { holder, set, storeOf } from '../../support/stores.ts'
import { connectRaw, counterLine, counterLines } from './raw-agent.ts'

const browser = useBrowser()

const runOf = (actions: number): string =>
  headerLine({ session: 'large', app: 'large', started: 1, can: [] }) + counterLines(1, actions + 1)

const postWithProgress = (url: string, body: string, signal?: AbortSignal) =>
  fetch(`${url}/api/import`, { method: 'POST', body, headers: { Accept: JSON_LINES }, signal })

test('while a large file is read, the server answers, records and tells how far it is', async () => {
  const { url, agentUrl, viewer } = await startTestInspector()
  const agent = await connectRaw(agentUrl)
  await agent.open('live')
  // The head of the answer comes with the first progress.
  const response = await postWithProgress(url, runOf(500_000))
  expect(await agent.record('live', counterLine(1))).toBe(1)
  expect(await (await fetch(`${url}/api/sessions`)).json()).toMatchObject([{ id: 'live' }])

  const lines = (await response.text())
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  const { session } = lines.pop()
  const fractions = lines.map(({ progress }) => progress)
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b))
  expect(fractions.at(-1)).toBeGreaterThan(0)
  expect((await viewer()).sessions[0]).toMatchObject({
    id: session,
    actions: 500_000,
    saving: 'saved',
  })
})

test.each([true, false])('a large or zipped file arrives whole, with save: %s', async (save) => {
  const inspector = await startTestInspector({ save })
  const viewer = await inspector.viewer()
  for (const [content, actions] of [
    [runOf(20_000), 20_000],
    [gzipSync(runOf(3)), 3],
  ] as const)
    expect((await viewer.load(await inspector.importFile(content))).history.entries).toHaveLength(
      actions,
    )
})

test('an import that fails late, or is cancelled, leaves nothing', async () => {
  const { url, dir, importFile } = await startTestInspector()
  const damaged = `${runOf(20_000)}{"n":1}\n{"n":2}\n`
  expect(await (await postWithProgress(url, damaged)).text()).toMatch(
    /\{"error":".*line 20003.*\n$/,
  )

  const controller = new AbortController()
  await postWithProgress(url, runOf(50_000), controller.signal)
  controller.abort()
  const halfSent = request(`${url}/api/import`, { method: 'POST' }).on('error', () => {})
  halfSent.write(runOf(40_000), () => halfSent.destroy())

  const id = await importFile(runOf(50_000))
  expect(readdirSync(dir).sort()).toEqual([`${id}.meta`, `${id}.retrace`])
})

/** Each action has a copy of a long list. */
function manyCopies(): string {
  const store = storeOf(holder, { maxMegabytes: 1000 }, { list: Array(20_000).fill(0) })
  for (let n = 0; n < 600; n++) {
    const list = store.getState().list.with(n, 1)
    store.dispatch({ ...set(() => ({ list })), list })
  }
  return store.retrace.export()
}

test.each([
  ['each item becomes an Error', () => `{"list":[${Array(150_000).fill('{"$jsan":"e"}')}]}`],
  ['its values are spliced', manyCopies],
])('a file that needs more memory than there is does not end the server: %s', async (_, text) => {
  const server = start(process.execPath, [
    '--max-old-space-size=64',
    CLI,
    '--port',
    '0',
    '--no-save',
    '--no-open',
  ])
  const url = await server.printed(/http:\S+(?=\n)/)
  const response = await fetch(`${url}/api/import`, { method: 'POST', body: text() })
  expect((await response.json()).error).toMatch('Raise --max-old-space-size')
  expect((await connectViewer(url)).sessions).toEqual([])
})

test('the window shows how far an import is, and can cancel it', async () => {
  const { url } = await startTestInspector()
  const page = await browser.newPage()
  const window = await InspectorPage.open(page, url)
  const file = join(temporaryDirectory(), 'large.retrace')
  writeFileSync(file, runOf(500_000))
  await window.importFile(file)
  await page
    .getByRole('progressbar', { name: 'The import of large.retrace' })
    .and(page.locator('[value]'))
    .waitFor()
  await page.getByRole('button', { name: 'Cancel' }).click()
  await window.shows('The import of large.retrace was cancelled.')
})
