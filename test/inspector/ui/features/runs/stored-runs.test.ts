import { expect, test } from 'vitest'
import { startTestInspector } from '../../../../support/inspector.ts'
import { add, calculator, storeOf } from '../../../../support/stores.ts'
import { useEmptyWindow } from '../../../../support/window.ts'

const open = useEmptyWindow()

test('an earlier run opens with no app, and is named, pinned and deleted', async () => {
  const { window, page, url, inspector } = await open()
  const store = storeOf(calculator, { url })
  store.dispatch(add(7))
  store.retrace.close()
  await store.retrace.flush()
  await page.goto('about:blank')
  await inspector.close()
  const restarted = await startTestInspector({ dir: inspector.dir })
  const viewer = await restarted.viewer()
  await page.goto(restarted.url)
  await window.line('n: 0 → 7').waitFor()

  await window.menu('More', 'All runs')
  await page.getByRole('textbox', { name: 'Name' }).fill('the bug')
  await window.press('Pin')
  await expect.poll(() => viewer.sessions).toMatchObject([{ label: 'the bug', pinned: true }])
  await window.press('Delete')
  await window.press('Delete for good')
  await expect.poll(() => viewer.sessions).toEqual([])
})

test('a dropped file without states says so and runs in an app; a bad one names its fault', async () => {
  const { window, page, url } = await open()
  const store = storeOf(calculator, { url, name: 'sums' })
  await window.shows('starting state')
  const drop = async (text: string) => {
    const dataTransfer = await page.evaluateHandle((content) => {
      const transfer = new DataTransfer()
      transfer.items.add(new File([content], 'état 1.json'))
      return transfer
    }, text)
    await page.dispatchEvent('main', 'drop', { dataTransfer })
  }
  await drop('[\n{"type" 1}]')
  await window.shows(/Cannot read état 1\.json: line 2/)
  await drop(JSON.stringify([add(2), add(3)]))
  await window.shows('This file has actions but no states')
  await window.press('Run in sums')
  await expect.poll(store.getState).toEqual({ n: 5 })
})
