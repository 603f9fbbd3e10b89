import { test } from 'vitest'
import { expectText } from '../../../../support/inspector-page.ts'
import { useCouponExercise } from '../../../../support/pair.ts'

const withExercise = useCouponExercise()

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
