import { expect, test } from 'vitest'
import { expectText } from '../../../../support/inspector-page.ts'
import { useCouponExercise } from '../../../../support/pair.ts'

const withExercise = useCouponExercise()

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
