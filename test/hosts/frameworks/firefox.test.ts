import puppeteer, { type Page } from 'puppeteer-core'
import { expect, onTestFinished, test } from 'vitest'
import { DEFAULT_PORT } from '../../../core/protocol.ts'
import { SLOW_CHECK } from '../../support/browser.ts'
import { startTestInspector } from '../../support/inspector.ts'
import { createApp } from '../support/app.ts'
import { recipe } from '../support/recipes.ts'
import { bundleAndServe } from '../support/static-site.ts'
import { BUY, createTracedApp, followPage, TOTAL } from '../traces/traced-app.ts'

// Playwright drives only its own build of Firefox, so the steps of `runMainJob` are given to Puppeteer.

async function launchFirefox() {
  const browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath: process.env.FIREFOX_PATH,
    defaultViewport: { width: 1440, height: 900 },
    timeout: 120_000,
    // With no names to look up, none of Firefox's own services is reached.
    extraPrefsFirefox: {
      'network.dns.disabled': true,
      'network.trr.mode': 5,
      'network.proxy.type': 0,
      'network.captive-portal-service.enabled': false,
      'network.connectivity-service.enabled': false,
    },
  })
  onTestFinished(() => browser.close())
  const problems: string[] = []
  async function open(url: string) {
    const page = await (await browser.createBrowserContext()).newPage()
    page.on('pageerror', (error) => problems.push(String(error)))
    page.on('console', (message) => {
      if (SLOW_CHECK.test(message.text())) return
      if (['error', 'warn'].includes(message.type())) problems.push(message.text())
    })
    await page.goto(url)
    return page
  }
  return { open, problems }
}

const find = (page: Page, role: string, name: string) =>
  page.locator(`::-p-aria([role="${role}"][name="${name}"])`)

const textsOf = (page: Page, selector: string) =>
  page.$$eval(selector, (elements) => elements.map((element) => element.textContent))

test('the main job, with the app and the window in Firefox', async () => {
  const inspector = await startTestInspector()
  const [, , options, entry] = recipe('Other bundlers')
  expect(options.code).toContain(`:${DEFAULT_PORT}`)
  const code = options.code.replace(`:${DEFAULT_PORT}`, `:${inspector.port}`)
  const url = await bundleAndServe(createApp('esm', [{ ...options, code }, entry]))

  const { open, problems } = await launchFirefox()
  const app = await open(url)
  const window = await open(inspector.url)
  const expectCount = (count: number) =>
    expect.poll(() => textsOf(app, 'output')).toEqual([String(count)])
  const row = (id: number) =>
    window.locator(`::-p-xpath((//*[@role="row"][contains(., "counter/added")])[${id}]/*[1])`)

  for (const count of [1, 2]) {
    await find(app, 'button', 'Add').click()
    await expectCount(count)
  }
  await row(2).click()
  await find(window, 'tab', 'Diff').click()
  await expect
    .poll(() => textsOf(window, '[role=tabpanel] [role=treeitem]'))
    .toContainEqual(expect.stringMatching(/count\D*1\D+2/))

  await row(1).click({ count: 2 })
  await expectCount(1)
  await find(window, 'button', 'Back to latest').click()
  await expectCount(2)

  await find(window, 'textbox', 'Action to dispatch').click()
  await window.keyboard.type("{ type: 'counter/added', payload: 5 }")
  await find(window, 'button', 'Dispatch').click()
  await expectCount(7)

  await app.evaluate('globalThis.factor = 10')
  await find(window, 'button', 'Replay').click()
  await expectCount(70)
  expect(problems).toEqual([])
})

test('traces are mapped in Firefox, which gives no hash of a script', async () => {
  const inspector = await startTestInspector()
  const { dir } = createTracedApp(inspector.agentUrl)
  const page = await (await launchFirefox()).open(await bundleAndServe(dir, { sourcemap: true }))
  const run = await followPage(inspector.url, page)
  expect(await run.call('buy')).toMatchObject({ mapped: true, line: 6, code: BUY })
  expect(await run.written(1, ['cart', 'total'])).toMatchObject({ line: 8, code: TOTAL })
})
