import { expect, test } from 'vitest'
import { expectText } from '../../../../support/inspector-page.ts'
import { useShopAndWindow } from '../../../../support/pair.ts'

const open = useShopAndWindow()

test('one click in the diff or in a history shows the line that wrote a value, beside the dispatch', async () => {
  const { shop, window, page } = await open()
  await shop.addToCart('Moon cactus')
  await shop.addToCart('Moon cactus')
  await window.select('cart/itemAdded')
  await window.tool('total', 'History')
  await window.tool('total', 'Line')
  const written = page.getByRole('region', { name: 'Written' })
  await expectText(written, /cart\.total.*cart-slice\.ts:\d+Open in editor/)
  await expectText(written.locator('mark').first(), /\.total = /)
  const dispatched = page.getByRole('region', { name: 'Dispatched' })
  await expectText(dispatched.locator('mark').first(), /dispatch\(itemAdded/)
  await written.locator('.tok-keyword').first().waitFor()
  expect(await written.textContent()).not.toContain('dist/')

  await window.tab('Diff')
  const oldest = page
    .getByRole('listbox', { name: 'History of cart.total' })
    .getByRole('option')
    .last()
  await oldest.getByTitle("Shows the reducer's line").click()
  await expectText(written.locator('mark').first(), /\.total = /)
  expect(await oldest.getAttribute('aria-selected')).toBe('true')
})

test("Step into stops in the app's debugger just before the reducer", async () => {
  const { shop, window } = await open()
  await shop.addToCart('Moon cactus')
  await window.select('cart/itemAdded')
  await window.tab('Trace')
  const debug = await shop.page.context().newCDPSession(shop.page)
  await debug.send('Debugger.enable')
  const paused = new Promise<any>((resolve) => debug.once('Debugger.paused', resolve))
  await window.press('Step into')
  const [{ callFrameId }] = (await paused).callFrames
  const { result } = await debug.send('Debugger.evaluateOnCallFrame', {
    callFrameId,
    expression: '`${action.type} ${state.cart.total}`',
  })
  expect(result.value).toBe('cart/itemAdded 0')
  await debug.send('Debugger.resume')
})

test("a request's row shows where the app asked for it, with library frames collapsed", async () => {
  const { shop, window, page } = await open()
  await shop.searchOutOfOrder()
  await window.select('search/searchProducts')
  await window.tab('Trace')
  const requested = page.getByRole('region', { name: 'Requested' })
  await expectText(requested.locator('mark').first(), /dispatch\(searchProducts/)
  const collapsed = requested.getByRole('group')
  await expectText(collapsed, /^\d library frames?/)
  expect(await collapsed.getByText('not mapped').first().isVisible()).toBe(false)
})
