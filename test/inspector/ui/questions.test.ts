import { expect, test } from 'vitest'
import { expectText } from '../../support/inspector-page.ts'
import { useShopAndWindow } from '../../support/pair.ts'

const open = useShopAndWindow()

async function withExercise() {
  const pair = await open()
  await pair.shop.runCouponExercise()
  await pair.shop.settled()
  await pair.window.row('toastDismissed').waitFor()
  return pair
}

test('from NaN to the guilty action and its line of source in three clicks', async () => {
  const { window, page } = await withExercise()
  await window.tab('Problems')
  await page.getByRole('button', { name: /NaN entered the state at cart\.total/ }).click()
  await page.getByRole('button', { name: /CouponForm\.tsx:\d+/ }).click()
  await expectText(window.heading, 'cart/couponApplied')
  await expectText(window.panel.getByRole('mark').first(), 'dispatch(couponApplied(coupon))')
  await window.panel.getByRole('button', { name: 'Open in editor' }).first().waitFor()
  expect(await page.locator('.timeline .mark.error').count()).toBe(1)
})

test('History lists the actions that changed a value, and selects one', async () => {
  const { window, page } = await withExercise()
  await window.tab('State')
  await window.tool('total:', 'History')
  const hits = page.getByRole('listbox', { name: 'History of cart.total' }).getByRole('option')
  await expectText(hits, /^\d+couponAppliedNaN\n\d+itemAdded4600\n\d+itemAdded3400$/)
  await hits.last().click()
  await window.line('total: 3400').waitFor()
})

test("a watch follows the selection, survives a reload, and stops the app's debugger", async () => {
  const { shop, window, page } = await withExercise()
  await window.press('Watch a path')
  await page.keyboard.type('cart.total\n')
  await page.reload()
  const watch = page.getByRole('group', { name: 'cart.total' })
  await window.select('cart/itemAdded')
  await expectText(watch, '4600')
  await watch.getByRole('img', { name: 'From 0 to 4600' }).waitFor()
  await expectText(page.getByRole('group', { name: 'selectItemCount' }), '2')

  const devTools = await shop.page.context().newCDPSession(shop.page)
  await devTools.send('Debugger.enable')
  const paused = new Promise<any>((resolve) => devTools.once('Debugger.paused', resolve))
  await watch.hover()
  await watch.getByRole('button', { name: 'Break when this changes' }).click()
  await watch.getByRole('button', { pressed: true }).waitFor()
  const clicked = shop.press('Remove coupon')
  expect((await paused).callFrames.map(({ functionName }) => functionName)).toContain('onClick')
  await devTools.send('Debugger.resume')
  await clicked
})

test('search reveals each hit in the tree, and the palette finds actions by payload', async () => {
  const { window, page } = await withExercise()
  const hit = window.panel.getByRole('treeitem', { selected: true })
  await window.tab('State')
  await page.getByRole('searchbox').fill('MOON CACTUS')
  await expectText(hit, 'name: "Moon cactus"')
  await page.keyboard.press('Enter')
  await window.shows('2 of 2')
  await expect.poll(() => hit.getAttribute('aria-level')).toBe('6')

  await page.keyboard.press('Control+k')
  await page.keyboard.type('spring10')
  await page.getByRole('option', { name: 'Actions that contain' }).click()
  await expectText(window.rows, /^0starting state\n\d+cart\/couponApplied.*$/)
})

test('the filter, hiding a type, and folded repeats', async () => {
  const { shop, window, page } = await withExercise()
  const types = async () => (await window.rows.locator('.type').allTextContents()).join(' ')
  await window.filter('cart/* -exercise')
  await expect.poll(types).toBe('cart/itemAdded cart/itemAdded cart/couponApplied')
  await window.shows(/^\d+ hidden$/)
  await window.select('couponApplied')
  await window.press('Hide')
  await expect.poll(types).toBe('cart/itemAdded cart/itemAdded')
  await window.filter('is:nonsense')
  await expectText(page.getByRole('alert'), 'Expected one of error, noop')

  await window.filter('changed:cart.entities["moon-cactus"].quantity')
  for (let n = 0; n < 3; n++) await shop.addOneMore('Moon cactus')
  await expectText(window.row('quantityChanged'), '×3')
  await window.press('Unfold 3')
  await expect.poll(() => window.row('quantityChanged').count()).toBe(4)
})

test('shift-click compares two entries and writes their test; two runs show where they diverge', async () => {
  const { shop, window, page } = await withExercise()
  await window.row('cart/itemAdded').first().click()
  await window.select('couponApplied', ['Shift'])
  await window.line('total: 3400 → NaN').waitFor()
  await window.menu('Export', 'Write a test')
  await expectText(window.dialog, /couponApplied[^]*total: NaN/)
  await page.keyboard.press('Escape')

  await shop.page.reload()
  await window.press('Go to its new run')
  await window.row('router/navigated').first().waitFor()
  await window.menu('More', 'Compare with another run')
  await expectText(window.dialog, /They diverge at #\d/)
  await window.dialog.getByRole('treeitem').first().waitFor()
})

test('a value is edited as an entry that can be skipped, and an action is sent again', async () => {
  const { shop, window, page } = await withExercise()
  await window.tab('State')
  await window.tool('total:', 'Edit')
  await page.getByRole('textbox', { name: 'New value' }).fill('999')
  await window.press('Apply')
  await expectText(shop.total, '$9.99')
  await window.select('@@retrace/edit')
  await window.press('Skip')
  await expectText(shop.total, 'NaN')

  await window.select('cart/itemAdded')
  await window.tab('Action')
  await window.press('Edit and send again')
  await window.press('Dispatch')
  await expectText(shop.cartCount, '3')
})

test('requests: one row each, the late answer marked, the cache and what was invalidated', async () => {
  const { shop, window, page } = await open()
  await shop.searchOutOfOrder()
  await shop.openPlant('Moon cactus')
  await shop.postReview('Fine.')
  await expectText(window.row('search/searchProducts').first(), /\d.*s.*out of order.*"m"/)
  await window.tab('Requests')
  await expectText(
    page.getByRole('listbox', { name: 'Requests' }),
    /addReview.*invalidated getReviews\("moon-cactus"\)/,
  )
  await expectText(
    page.getByRole('listbox', { name: 'Cached queries' }),
    /getReviews\("moon-cactus"\)fulfilledReviews:moon-cactus/,
  )

  await window.row('api/addReview').getByRole('button', { name: 'Unfold 2' }).click()
  await window.select('api/executeMutation/fulfilled')
  await window.tab('Trace')
  await expectText(window.panel, /Caused by#\d+ api\/executeMutation\/pending/)
  await window.tab('Problems')
  // On a busy machine any reducer can be slow.
  const others = window.panel.getByRole('listitem').filter({ hasNotText: 'The reducer took' })
  await window.shows(/No problems|The reducer took/)
  expect(await others.allTextContents()).toEqual([])
})

test('the chart highlights what changed, zooms, and lists the cost by type', async () => {
  const { window, page } = await withExercise()
  await window.select('couponApplied')
  await window.tab('Chart')
  await page.getByRole('button', { name: /^cart, .*changed$/ }).click()
  await page.getByRole('button', { name: /^ids, \d+ B$/ }).waitFor()
  await expectText(
    page.getByRole('table').getByRole('row', { name: /cart\/itemAdded/ }),
    /itemAdded2/,
  )
  await page.getByRole('button', { name: /^total, .*changed$/ }).click()
  await expectText(window.panel.getByRole('treeitem', { selected: true }), 'total: NaN')
})

test('trees: arrow keys, copy, focus, sort and raw; what is open stays open', async () => {
  const { window, page } = await withExercise()
  const clipboard = () => page.evaluate(() => navigator.clipboard.readText())
  await window.tab('State')
  await window.line('total:').click()
  for (const key of ['ArrowUp', 'ArrowRight', 'ArrowRight']) await page.keyboard.press(key)
  await expectText(window.panel.getByRole('treeitem', { selected: true }), 'code: "SPRING10"')
  await window.tab('Diff')
  await window.select('couponApplied')
  await window.tab('State')
  await window.line(/^discount/).waitFor()

  for (const [item, text] of [
    ['path', 'cart.coupon'],
    ['as JavaScript', "{ code: 'SPRING10', discount: '10%' }"],
    ['as JSON', '"code": "SPRING10"'],
  ]) {
    await window.tool(/^coupon /, 'Copy')
    await page.getByRole('menuitem', { name: item }).click()
    await expect.poll(clipboard).toContain(text)
  }
  await window.tool(/^cart /, 'Focus')
  await window.press('Sort keys')
  await expectText(window.panel.getByRole('treeitem').first(), /^coupon /)
  await window.press('Raw')
  await expectText(
    page.getByRole('region', { name: 'State as text' }),
    /^\{\n {2}ids: \['rubber-plant'/,
  )
})

test('the palette and the keys work without a mouse, and the view lives in the address', async () => {
  const { window, page } = await withExercise()
  await page.keyboard.press('?')
  await expectText(window.dialog, 'Filter the history')
  await page.keyboard.press('Escape')
  await window.dialog.waitFor({ state: 'detached' })
  await page.keyboard.press('/')
  await page.keyboard.type('cart/\n')
  await page.keyboard.press('Home')
  await page.keyboard.press('ArrowDown')
  await page.keyboard.press('Control+k')
  await page.keyboard.type('show action')
  await page.getByRole('option', { name: 'Show Action', selected: true }).waitFor()
  await page.keyboard.press('Enter')
  await page.waitForURL(/session=.*entry=\d+.*tab=action.*filter=cart/)
  await page.reload()
  await window.line('"Rubber plant"').waitFor()
  await expectText(window.heading, 'cart/itemAdded')
})
