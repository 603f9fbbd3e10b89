import { expect, test } from 'vitest'
import { expectText } from '../../../../support/inspector-page.ts'
import { useCouponExercise } from '../../../../support/pair.ts'

const withExercise = useCouponExercise()

test('the filter, hiding a type, and collapsed repeats', async () => {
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
