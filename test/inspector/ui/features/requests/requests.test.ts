import { expect, test } from 'vitest'
import { expectText } from '../../../../support/inspector-page.ts'
import { useShopAndWindow } from '../../../../support/pair.ts'

const open = useShopAndWindow()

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
