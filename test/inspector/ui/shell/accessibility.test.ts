import { expect, test } from 'vitest'
import { ROOT } from '../../../support/processes.ts'
import { holder, set, storeOf } from '../../../support/stores.ts'
import { useEmptyWindow } from '../../../support/window.ts'

const open = useEmptyWindow()

test.each([
  ['dark', 1440],
  ['light', 1440],
  ['dark', 700],
  ['light', 700],
] as const)('axe finds no violation in the %s theme at %i px', async (colorScheme, width) => {
  const { window, page, url, problems } = await open(
    { root: ROOT },
    { colorScheme, viewport: { width, height: 900 }, reducedMotion: 'reduce' },
  )

  await window.expectAccessible('empty')
  const store = storeOf(
    holder,
    { url, trace: true, selectors: { total: ({ total }) => total } },
    { total: 1, list: [1] },
  )
  for (const type of ['a/load/pending', 'a/load/fulfilled'])
    store.dispatch({ type, meta: { requestId: 'r' } })
  store.dispatch(set(() => ({ total: NaN, list: [1, new Date(0)] })))
  for (const type of ['b/tick', 'b/tick', 'b/tick']) store.dispatch({ type })
  await window.row('b/tick').waitFor()
  await window.jumpTo(/^3set/)
  await window.tool('total', 'History')
  for (const tab of ['Diff', 'Action', 'State', 'Requests', 'Chart', 'Trace', 'Problems']) {
    await window.tab(tab)
    await window.expectAccessible(tab)
  }
  for (const item of ['All runs', 'Keys']) {
    await window.menu('More', item)
    await window.expectAccessible(item)
    await page.keyboard.press('Escape')
  }
  await page.keyboard.press('Control+k')
  await window.expectAccessible('palette')
  expect(problems).toEqual([])
})
