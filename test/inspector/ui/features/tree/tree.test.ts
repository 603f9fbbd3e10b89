import { expect, test } from 'vitest'
import { expectText } from '../../../../support/inspector-page.ts'
import { useCouponExercise } from '../../../../support/pair.ts'

const withExercise = useCouponExercise()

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

test('a value is edited as an entry that can be skipped, and an action is sent again', async () => {
  const { shop, window, page } = await withExercise()
  await window.tab('State')
  await window.tool('total:', 'Edit')
  await window.write('999', page.getByRole('textbox', { name: 'New value' }))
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
