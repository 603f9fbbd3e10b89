import { expect, test } from 'vitest'
import { expectText } from '../../../../support/inspector-page.ts'
import { holder, set, storeOf } from '../../../../support/stores.ts'
import { useEmptyWindow } from '../../../../support/window.ts'

const open = useEmptyWindow()

test('a change that other code made after an action is shown as that', async () => {
  const { page, window, url } = await open()
  const store = storeOf(holder, { url }, { cart: { count: 1 } })
  store.dispatch({ type: 'first' })
  store.getState().cart.count = 99
  await store.retrace.flush()
  store.dispatch({ type: 'second' })

  await window.row('second').waitFor()
  await window.jumpTo('first')
  await window.shows('It includes a change that was made in place afterwards, at cart.count.')
  await window.tab('Problems')
  await window.shows('at some point after #1 and before the next action')
  await window.tab('State')
  await window.tool('count:', 'History')
  await expectText(page.getByRole('listbox', { name: /^History/ }), 'mutated after #1')
})

test('an entry that may lack a mutation says so, also if the table has left the state', async () => {
  const { page, window, url } = await open()
  const rows = Array.from({ length: 25_000 }, (_, id) => ({ id, count: 0 }))
  const store = storeOf(holder, { url }, { rows })
  store.dispatch({ type: 'counted' })
  rows[24_000].count++
  store.dispatch(set(() => ({ rows: [] })))
  store.dispatch({ type: 'last' })
  await store.retrace.flush()
  const doubt = 'This state may lack a mutation that was found later.'

  await window.shows('A value that has left the state was mutated: rows[24000].count')
  await window.select('counted')
  await window.shows(doubt)
  await window.select('set')
  await page.getByText(doubt).waitFor({ state: 'detached' })
})

test('a refusal goes from the screen once a later command has worked', async () => {
  const { page, window, url } = await open()
  const store = storeOf(holder, { url, maxMegabytes: 1 })
  store.dispatch(set(() => ({ n: 1 })))
  store.retrace.pause(true)
  store.dispatch({ type: 'heavy', text: 'x'.repeat(500_000) })
  store.retrace.pause(false)

  await window.row('while paused').waitFor()
  await window.select('set')
  await page.keyboard.press('s')
  await window.shows('The skip failed')
  await window.press('Pause')
  await expect.poll(() => page.getByText('The skip failed').count()).toBe(0)
})
