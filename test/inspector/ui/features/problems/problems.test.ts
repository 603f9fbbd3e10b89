import { expect, test } from 'vitest'
import { expectText } from '../../../../support/inspector-page.ts'
import { useCouponExercise } from '../../../../support/pair.ts'

const withExercise = useCouponExercise()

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
