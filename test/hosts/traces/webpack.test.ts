import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, test } from 'vitest'
import webpack, { type Configuration } from 'webpack'
import { useBrowser } from '../../support/browser.ts'
import { startTestInspector } from '../../support/inspector.ts'
import { freePort } from '../../support/processes.ts'
import { serveFolder } from '../support/static-site.ts'
import { BUY, createTracedApp, followPage, REFUND } from './traced-app.ts'

const browser = useBrowser()

/** With `loader`, that function of a file's text compiles src/buy.js, and gives no map. */
async function openInWebpack(devtool: Configuration['devtool'], loader?: (text: string) => string) {
  const port = await freePort()
  const app = createTracedApp(`ws://127.0.0.1:${port}`)
  const { url } = await startTestInspector({ port, root: app.dir })
  const use = join(app.dir, 'loader.cjs')
  writeFileSync(use, `module.exports = ${loader}`)
  const build = () =>
    promisify(webpack)({
      mode: 'development',
      context: app.dir,
      devtool,
      output: { path: app.dir, devtoolNamespace: '@shop/web' },
      module: { rules: loader ? [{ test: /buy\.js$/, use }] : [] },
    })
  await build()
  const page = await browser.newPage()
  await page.goto(await serveFolder(app.dir))
  return { app, build, run: await followPage(url, page) }
}

test.each([
  'eval',
  'eval-source-map',
  'eval-cheap-module-source-map',
  'source-map',
  'nosources-source-map',
])('a trace has its source and its file with the devtool %s', async (devtool) => {
  const { app, run } = await openInWebpack(devtool)
  const path = join(app.dir, 'src/buy.js')
  expect(await run.call('buy')).toMatchObject({
    mapped: true,
    file: 'src/buy.js',
    line: 6,
    code: BUY,
    path,
  })
})

test.each(['eval-source-map', 'source-map'])(
  'a page that runs on after a rebuild is mapped as it was, with %s',
  async (devtool) => {
    const { app, build, run } = await openInWebpack(devtool)
    await run.call('buy')
    app.addLinesAbove('src/buy.js')
    await build()
    expect(await run.call('refund')).toMatchObject({ mapped: true, line: 10, code: REFUND })
  },
)

test.each(['eval', 'eval-cheap-source-map'])(
  "a loader's output is never shown as source, with %s",
  async (devtool) => {
    const { run } = await openInWebpack(
      devtool,
      (text) => `\n\n\n${text.replace('(-5)', '(0 - 5)')}`,
    )
    expect(await run.call('buy')).toMatchObject({ mapped: true, line: 6, code: BUY })
    expect(await run.call('refund')).toMatchObject({
      mapped: false,
      code: undefined,
      reason: expect.stringContaining('devtool'),
    })
  },
)

test('a bundle without a map is not mapped', async () => {
  const { run } = await openInWebpack(false)
  expect(await run.call('buy')).toMatchObject({ mapped: false, code: undefined })
})
