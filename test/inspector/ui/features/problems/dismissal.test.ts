import { expect, test } from 'vitest'
import { expectText } from '../../../../support/inspector-page.ts'
import { holder, set, storeOf } from '../../../../support/stores.ts'
import { useEmptyWindow } from '../../../../support/window.ts'

const open = useEmptyWindow()

test('a kind of problem is dismissed for one app, stays so, and can be brought back', async () => {
  const { page, window, url } = await open()
  const store = storeOf(holder, { url, name: 'maps' }, { map: {} })
  for (const name of ['Layer', 'Table', 'Filter', 'Effect', 'Viewport']) {
    const instance = new { [name]: class {} }[name]()
    store.dispatch(set(({ map }) => ({ map: { ...map, [name.toLowerCase()]: instance } })))
  }
  store.dispatch(set((state) => ({ ...state, zoom: NaN })))
  await window.tab('Problems')
  const problems = window.panel.getByRole('listitem')
  const instances = problems.filter({ hasText: 'Layer, Table and 3 other kinds of values' })
  await instances.getByText('5 places').click()
  await instances.getByRole('button', { name: /Effect.* at map\.effect/ }).click()
  await expectText(window.heading, '#4')
  await window.expectAccessible()

  await window.press('Dismiss unserialisable values for this app')
  await page.reload()
  await expectText(problems, 'NaN entered the state at zoom')
  expect(await instances.count()).toBe(0)

  const other = storeOf(holder, { url, name: 'other' })
  other.dispatch(set(() => ({ when: new Date(0) })))
  await page.getByRole('button', { name: /^maps/ }).click()
  await page.getByRole('menuitem', { name: /^other/ }).click()
  await window.tab('Problems')
  await expectText(problems, 'entered the state at when')

  await page.getByRole('button', { name: /^other/ }).click()
  await page.getByRole('menuitem', { name: /^maps/ }).click()
  await window.tab('Problems')
  await window.press('Bring back unserialisable values')
  await instances.waitFor()
})
