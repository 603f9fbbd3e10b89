import { expect, test } from 'vitest'
import { COUPON_FIX } from '../../../../support/demo.ts'
import { expectText } from '../../../../support/inspector-page.ts'
import { useShopAndWindow } from '../../../../support/pair.ts'

const open = useShopAndWindow()

async function withTwoPlants() {
  const pair = await open()
  await pair.shop.addToCart('Rubber plant')
  await pair.shop.addToCart('Moon cactus')
  await pair.shop.goTo('Cart')
  await pair.shop.settled()
  await pair.window.row('toastDismissed').waitFor()
  return pair
}

test('a jump moves the page, runs no middleware and sends no request', async () => {
  const { shop, window } = await withTwoPlants()
  const before = [await shop.middlewareRuns(), [...shop.requests]]
  await window.row('cart/itemAdded').first().dblclick()
  await expectText(shop.cartCount, '1')
  expect(new URL(shop.page.url()).pathname).toBe('/')
  await window.press('Back to latest')
  await expectText(shop.total, '$46.00')
  expect([await shop.middlewareRuns(), shop.requests]).toEqual(before)
})

test('the keyboard, the timeline and play move the app', async () => {
  const { shop, window, page } = await withTwoPlants()
  await window.select('cart/itemAdded')
  await page.keyboard.press('ArrowUp')
  await page.keyboard.press('Enter')
  await expectText(shop.cartCount, '1')
  await window.press('Step forward')
  await expectText(shop.cartCount, '2')

  const { x, y, width } = (await window.timeline.boundingBox())!
  await page.mouse.move(x + width - 4, y + 20)
  await page.mouse.down()
  await page.mouse.move(x, y + 20, { steps: 8 })
  await page.mouse.up()
  await window.shows('The app is showing its starting state')
  await expect.poll(() => shop.plants.count()).toBe(0)

  await window.menu('Speed: 1×', '4×')
  await window.press('Play')
  await expectText(shop.total, '$46.00')
  await page.getByRole('button', { name: 'Play', exact: true }).waitFor()
})

test('"continue from here" makes the past the present', async () => {
  const { shop, window } = await withTwoPlants()
  await window.row('cart/itemAdded').first().dblclick()
  await window.press('Continue from here')
  await window.row('@@retrace/continue').waitFor()
  await shop.addToCart('Rubber plant')
  await shop.goTo('Cart')
  await expectText(shop.total, '$68.00')
})

test('a reducer that uses Math.random() jumps to exactly the recorded state', async () => {
  const { shop, window, demo } = await open()
  await shop.hotReload(() =>
    demo.edit(
      'features/cart/cart-slice.ts',
      'Math.round(subtotalOf(cart)',
      'Math.round(Math.random() * 1e6 + subtotalOf(cart)',
    ),
  )
  await shop.addToCart('Rubber plant')
  await shop.goTo('Cart')
  const total = (await shop.total.textContent())!
  await shop.addOneMore('Rubber plant')
  await window.jumpTo('router/navigated')
  await expectText(shop.total, total)
})

test('after an edit to the reducer, Replay shows the corrected state and marks what differs', async () => {
  const { shop, window, demo } = await open()
  await shop.runCouponExercise()
  await shop.hotReload(() => demo.edit(...COUPON_FIX))
  await expectText(shop.total, 'NaN')
  await window.press('Replay')
  await expectText(shop.total, '$41.40')
  await expectText(window.row('couponApplied'), 'differs')
  expect(await window.row('exerciseToggled').textContent()).not.toContain('differs')
})

test("the dispatcher completes types, points at an error, shows the app's, and remembers", async () => {
  const { shop, window, page } = await withTwoPlants()
  await window.editor.pressSequentially("{ type: 'cart/itemA")
  await page.getByRole('option', { name: 'cart/itemAdded' }).click()
  await expectText(window.editor, "{ type: 'cart/itemAdded")
  await window.dispatch("{ type: 'cart/itemAdded' payload: 1 }")
  await expectText(page.getByRole('alert'), 'Expected "," or "}" but found "p" at column 26')
  await expectText(page.locator('.fault'), /^p$/)
  await window.dispatch("{ type: 'cart/itemAdded' }")
  await expectText(page.getByRole('alert'), /It failed in the app: Cannot read/)
  await expectText(window.row('cart/itemAdded').last(), 'reducer threw')

  const runs = await shop.middlewareRuns()
  await window.dispatch(
    "{ type: 'cart/itemRemoved', /* pasted */ payload: 'moon-cactus', meta: undefined, }",
  )
  await expectText(shop.total, '$34.00')
  expect(await shop.middlewareRuns()).toBe(runs + 1)
  await window.press('Keep')
  await window.write('')
  await page.reload()
  await window.menu('Favourites', 'cart/itemRemoved')
  await expectText(window.editor, 'moon-cactus')
})

test('skip, a skipped range, sweep, reorder, commit, revert and reset', async () => {
  const { shop, window, page } = await withTwoPlants()
  const plantsInOrder = async () => (await shop.state()).cart.ids
  await window.row('cart/itemAdded').last().dragTo(window.row('cart/itemAdded').first())
  await expect.poll(plantsInOrder).toEqual(['moon-cactus', 'rubber-plant'])
  await window.select('cart/itemAdded')
  await page.keyboard.press('Alt+ArrowUp')
  await expect.poll(plantsInOrder).toEqual(['rubber-plant', 'moon-cactus'])

  await window.press('Skip')
  await expectText(shop.total, '$12.00')
  await window.select('cart/itemAdded', ['Shift'])
  await page.keyboard.press('s')
  await expect.poll(plantsInOrder).toEqual([])
  await window.menu('More', 'Sweep')
  await expect.poll(() => window.row('cart/itemAdded').count()).toBe(0)

  await window.menu('More', /^Commit/)
  await expect.poll(() => window.rows.count()).toBe(1)
  await shop.goTo('Shopping list')
  await window.menu('More', /^Revert/)
  await expectText(shop.heading, /cart/i)
  await window.menu('More', /^Reset/)
  await expect.poll(async () => (await shop.state()).api.queries).toEqual({})
})

test('pause and lock', async () => {
  const { shop, window } = await open()
  await window.press('Pause')
  await window.shows('Recording is paused')
  await shop.addToCart('Rubber plant')
  await window.press('Resume')
  await window.row('@@PAUSED').waitFor()
  await window.menu('More', 'Lock')
  await window.shows('The store is locked')
  await shop.addToCart('Rubber plant')
  await window.press('Unlock')
  await window.dispatch("{ type: 'ping' }")
  await window.row('ping').waitFor()
  await expectText(shop.cartCount, '1')
})

test('an export comes back by Import, and runs in the app', async () => {
  const { shop, window, page } = await withTwoPlants()
  for (const format of ['Export a recording', 'Export for Redux DevTools']) {
    const download = page.waitForEvent('download')
    await window.menu('Export', format)
    const file = await (await download).path()
    await window.menu('More', /^Reset/)
    await expect.poll(async () => (await shop.state()).cart.ids).toEqual([])
    await window.importFile(file)
    await window.press('Run in shop')
    await expectText(shop.total, '$46.00')
    await page.getByRole('button', { name: 'Pause' }).waitFor()
  }
})
