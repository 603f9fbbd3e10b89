import { expect, test } from 'vitest'
import { headerLine, recordLine } from '../../../../../core/recording/records.ts'
import { expectText } from '../../../../support/inspector-page.ts'
import { calculator, storeOf } from '../../../../support/stores.ts'
import { useEmptyWindow } from '../../../../support/window.ts'

const open = useEmptyWindow()

const distinct = (store, from: number, to: number) => {
  for (let n = from; n <= to; n++) store.dispatch({ type: `step-${n}.` })
}

test('the list follows only at its end, and never steals selection, scroll or the chosen app', async () => {
  const { window, page, url } = await open()
  await window.shows(`url: '${url}'`)
  const store = storeOf(calculator, { url, name: 'first' })
  distinct(store, 1, 200)
  await window.select('step-200.')
  distinct(store, 201, 300)
  await window.row('step-300.').waitFor()
  await window.actions.hover()
  await page.mouse.wheel(0, -100_000)
  await window.row('step-1.').waitFor()

  distinct(store, 301, 400)
  await storeOf(calculator, { url, name: 'second' }).retrace.flush()
  await window.shows('400 actions')
  await page.getByRole('button', { name: /^first/ }).click()
  await page.getByRole('menuitem', { name: /^second/ }).waitFor()
  expect([await window.row('step-1.').count(), await window.heading.textContent()]).toEqual([
    1,
    '#200step-200.',
  ])
})

test('the last row of a list too tall for a browser can be reached', async () => {
  const { window, page, inspector } = await open()
  const entries = Array.from({ length: 400_000 }, (_, index) =>
    recordLine(
      index + 2,
      `"kind":"entry","id":${index + 1},"time":0,"action":{"type":"t${index % 2}"}`,
    ),
  )
  const header = headerLine({ session: 'tall', app: 'tall', started: 0, can: [] })
  const id = await inspector.importFile(
    header + recordLine(1, '"kind":"base","time":0,"state":0') + entries.join(''),
  )
  await page.goto(`${inspector.url}#session=${id}&entry=200000`)
  await expectText(window.selectedRow, /^200000/)
  await window.actions.evaluate((list) => (list.scrollTop = list.scrollHeight))
  await window.select(/^400000/)
  await expectText(window.heading, '#400000')
})
