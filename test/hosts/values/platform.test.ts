import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { build } from 'esbuild'
import { expect, onTestFinished, test } from 'vitest'
import { useBrowser } from '../../support/browser.ts'
import { expectText, InspectorPage } from '../../support/inspector-page.ts'
import { cli } from '../../support/processes.ts'
import { diffAt, startTappedRig } from '../../support/values.ts'

const browser = useBrowser()

async function servePage(): Promise<string> {
  const entryPoints = [join(import.meta.dirname, 'platform-page.js')]
  const { outputFiles } = await build({ entryPoints, bundle: true, write: false })
  const html = `<meta charset="utf-8"><form>
    <input type="file" name="upload"><input id="secret" name="password" value="hunter">
    </form><script src="/page.js"></script>`
  const server = createServer(({ url }, response) => {
    response.statusCode = Number(/^\/status\/(\d+)/.exec(url!)?.[1] ?? 200)
    response.sendDate = false
    response.setHeader('content-type', url === '/page.js' ? 'text/javascript' : 'text/html')
    response.end(
      url === '/page.js' ? outputFiles[0]!.text : url!.startsWith('/status') ? 'body' : html,
    )
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  return `http://127.0.0.1:${(server.address() as any).port}/`
}

test("Chromium's own objects show in the recording, the window and the commands", async () => {
  const rig = await startTappedRig()
  const page = await browser.newPage()
  await page.goto(`${await servePage()}?url=${rig.url}`)
  for (const name of ['cat.png', 'tax.pdf'])
    await page.setInputFiles('[name=upload]', { name, mimeType: 'a/b', buffer: Buffer.from('abc') })
  for (const status of [200, 401]) expect(await page.evaluate(`ask(${status})`)).toBe('body')
  for (const key of ['ArrowUp', 'ArrowDown']) await page.press('#secret', key)
  for (const last of [2, 2.5])
    await page.evaluate(
      `put({ half: new Float16Array([1.5, ${last}]), blob: new Blob(['${last}'.at(-1)]) })`,
    )
  await page.evaluate('put({})')

  const left = await rig.allThatLeft({
    dispatch: () => page.evaluate('store.dispatch({ type: "the end" })'),
    retrace: { export: () => page.evaluate('store.retrace.export()') },
  })
  expect(left.match(/.{0,80}hunter/g)).toBeNull()

  const { history } = await rig.recording()
  await expect.poll(() => history.entries.length).toBe(10)
  expect(diffAt(history, 2)).toEqual(
    expect.arrayContaining(
      ['file', 'files.0', 'form.upload'].map((path) => `${path}.name: "cat.png" → "tax.pdf"`),
    ),
  )
  expect(diffAt(history, 4)).toContain('response.status: 200 → 401')
  expect(diffAt(history, 6)).toContain('event.key: "ArrowUp" → "ArrowDown"')
  expect(diffAt(history, 9)).toEqual([])
  expect(history.entries.flatMap(({ warnings = [] }) => warnings)).toEqual([])

  const { stdout } = await cli('diff', 8, '--url', rig.inspector.url)
  expect(stdout).toMatch('half[1]\t2 → 2.5')
  expect(stdout).toMatch('Blob { size: 1, type: "" } was replaced by another')

  const window = await InspectorPage.open(await browser.newPage(), rig.inspector.url)
  await window.select('put 8')
  await window.tab('Diff')
  await expectText(window.line('blob'), 'was replaced by another')
  await window.tab('State')
  await expectText(window.line('response'), /status: 401|^response Response/)
  await window.line('half').click()
  await expectText(window.line('1: 2.5'), '1: 2.5')
})
