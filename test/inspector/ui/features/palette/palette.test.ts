import { test } from 'vitest'
import { expectText } from '../../../../support/inspector-page.ts'
import { useCouponExercise } from '../../../../support/pair.ts'

const withExercise = useCouponExercise()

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
