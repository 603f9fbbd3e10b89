import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, onTestFailed, onTestFinished } from 'vitest'
import { useBrowser, watchConsole } from './browser.ts'
import { DEMO, type Demo, startDemo } from './demo.ts'
import { InspectorPage } from './inspector-page.ts'
import { startTestInspector } from './inspector.ts'
import { freePort, ROOT } from './processes.ts'

/** Call at the top of a test file. Each call of the result opens the shop and the inspector anew. */
export function useShopAndWindow() {
  const browser = useBrowser()
  let port: number
  let demo: Demo
  beforeAll(async () => {
    port = await freePort()
    demo = await startDemo(`ws://127.0.0.1:${port}`)
  })
  afterAll(() => demo.close())

  return async () => {
    const inspector = await startTestInspector({ port, root: DEMO })
    // A failed test leaves its recordings, which `retrace FILE` opens.
    onTestFinished(({ task }) => {
      if (task.result?.state === 'fail')
        cpSync(inspector.dir, join(ROOT, 'test-results', task.id), { recursive: true })
    })
    onTestFailed(({ task }) => console.error(`Its recordings are in test-results/${task.id}/`))
    const shop = await demo.open(await browser.newPage())
    const page = await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'] })
    const problems = watchConsole(page)
    const window = await InspectorPage.open(page, inspector.url)
    await window.row('api/getProducts').first().waitFor()
    onTestFinished(() => {
      demo.undoEdits()
      expect(problems).toEqual([])
    })
    return { shop, window, page, inspector, demo }
  }
}

/** As `useShopAndWindow`, after the shop's exercise: two plants, and a coupon that makes the total NaN. */
export function useCouponExercise() {
  const open = useShopAndWindow()
  return async () => {
    const pair = await open()
    await pair.shop.runCouponExercise()
    await pair.shop.settled()
    await pair.window.row('toastDismissed').waitFor()
    return pair
  }
}
