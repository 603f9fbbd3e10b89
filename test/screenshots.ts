// Regenerates the screenshots of the docs: `npm run screenshots`. Given a directory, it saves every
// panel there, in both themes and at both widths, for a look before a release.
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { startInspector } from 'redux-retrace/server'
import { launchBrowser } from './support/browser.ts'
import { DEMO, startDemo } from './support/demo.ts'
import { InspectorPage } from './support/inspector-page.ts'

const [gallery] = process.argv.slice(2)
const docs = join(import.meta.dirname, '../docs/images')
const dir = await mkdtemp(join(tmpdir(), 'retrace-'))
const inspector = await startInspector({ port: 0, dir, root: DEMO })
const demo = await startDemo(inspector.url)
const browser = await launchBrowser()
const page = await browser.newPage({ viewport: { width: 1440, height: 760 }, colorScheme: 'dark' })
const window = await InspectorPage.open(page, inspector.url)

async function shoot(name: string) {
  if (!gallery) return
  for (const [width, colorScheme] of [
    [700, 'dark'],
    [700, 'light'],
    [1440, 'light'],
    [1440, 'dark'],
  ] as const) {
    await page.setViewportSize({ width, height: width === 700 ? 900 : 760 })
    await page.emulateMedia({ colorScheme })
    await page.locator(`html[data-theme=${colorScheme}]`).waitFor()
    await page.screenshot({
      animations: 'disabled',
      path: join(gallery, `${name}-${width}-${colorScheme}.png`),
    })
  }
}

await window.shows('Waiting for an app')
await shoot('empty')

const shop = await demo.open(await browser.newPage())
await shop.searchOutOfOrder()
await shop.search('')
await shop.openPlant('Moon cactus')
await shop.postReview('Thrives on neglect.')
await shop.goTo('Sign in')
await shop.signIn('wrong')
await shop.alert.waitFor()
await shop.signIn()
await shop.goTo('Plants')
await shop.runCouponExercise()
await shop.addOneMore('Moon cactus')
await shop.goTo('Plants')
await shop.settled()

await window.jumpTo('cart/couponApplied')
await window.tool('total', 'Watch')
await window.tool('total', 'History')
await window.write("{ type: 'cart/couponRemoved' }")
await window.line('total').hover()
await window.shows('CouponForm.tsx')
await window.shows(/^state \d/)
if (!gallery) await page.screenshot({ animations: 'disabled', path: join(docs, 'inspector.png') })
for (const tab of ['Diff', 'Action', 'State', 'Requests', 'Chart', 'Trace', 'Problems']) {
  await window.tab(tab)
  if (tab === 'Trace') await window.shows('dispatch(couponApplied')
  if (tab === 'Requests' && !gallery)
    await page.screenshot({ animations: 'disabled', path: join(docs, 'requests.png') })
  await shoot(tab.toLowerCase())
}

await window.press('Back to latest')
await window.dispatch(
  `{ type: '${'a/very/long/type/'.repeat(12)}', payload: '${'long '.repeat(90)}' }`,
)
await window.tab('Action')
await shoot('long')
await page.keyboard.press('Control+k')
await page.keyboard.type('co')
await window.shows('cart.coupon')
await shoot('palette')
await page.keyboard.press('Escape')
await window.menu('More', 'All runs')
await shoot('runs')
await page.keyboard.press('Escape')
await window.menu('More', 'Keys')
await shoot('keys')
await page.keyboard.press('Escape')
await inspector.close()
await window.shows('Disconnected')
await shoot('disconnected')

await browser.close()
await demo.close()
await rm(dir, { recursive: true })
