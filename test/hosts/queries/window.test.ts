import { fromJS } from 'immutable'
import { test } from 'vitest'
import { useBrowser } from '../../support/browser.ts'
import { expectText, InspectorPage } from '../../support/inspector-page.ts'
import { startTestInspector } from '../../support/inspector.ts'
import { holder, set, storeOf } from '../../support/stores.ts'

const browser = useBrowser()

test('the window sums up, measures and blames Immutable.js state', async () => {
  const inspector = await startTestInspector()
  const state = fromJS({ cart: { total: 0, note: 'x'.repeat(2000) } })
  const store = storeOf(holder, { url: inspector.agentUrl }, state)
  const page = await browser.newPage()
  const window = await InspectorPage.open(page, inspector.url)
  store.dispatch(set((it) => it.setIn(['cart', 'total'], 5)))
  await expectText(window.row('set'), 'cart.total')
  await window.shows('state 2.0 KB')
  await window.tool('total: 0 → 5', 'History')
  await expectText(page.getByRole('listbox', { name: 'History of cart.total' }), '1set5')
})
