import type { Page } from 'playwright'
import { expect } from 'vitest'
import { expectText, type InspectorPage } from '../../support/inspector-page.ts'

/** An app whose store has the reducer of apps/shared/reducer.js, and is still at 0. */
export interface Counter {
  /** Has the app dispatch `{ type: 'counter/added', payload: 1 }`. */
  add(): unknown
  /** The count that the app shows. */
  count(): number | Promise<number>
  /** Makes the running reducer add ten times the payload. */
  editReducer(): unknown
}

/** A page with a button "Add", and the count in an `<output>`. */
export function counterIn(page: Page): Counter {
  return {
    add: () => page.getByRole('button', { name: 'Add', exact: true }).click(),
    count: async () => Number(await page.locator('output').textContent()),
    editReducer: () => page.evaluate('globalThis.factor = 10'),
  }
}

/** The window opens on the app's store and shows its history and diffs, and a jump reaches the app. */
export async function recordAndJump(
  window: InspectorPage,
  app: Omit<Counter, 'editReducer'>,
  type = 'counter/added',
) {
  for (const count of [1, 2]) {
    await app.add()
    await expectCount(app, count)
  }
  await expect.poll(() => window.row(type).count()).toBe(2)
  await window.select(type)
  await window.tab('Diff')
  await expectText(window.line('count'), /count\D*1\D+2/)

  await window.row(type).first().dblclick()
  await expectCount(app, 1)
  await window.press('Back to latest')
  await expectCount(app, 2)
}

/** Follows `recordAndJump`. */
export async function dispatchFromWindow(window: InspectorPage, app: Counter) {
  await window.dispatch("{ type: 'counter/added', payload: 5 }")
  await expectCount(app, 7)
}

/** What Retrace is for: `recordAndJump`, and then a dispatch and a replay from the window. */
export async function runMainJob(window: InspectorPage, app: Counter) {
  await recordAndJump(window, app)
  await dispatchFromWindow(window, app)

  await app.editReducer()
  await window.press('Replay')
  await expectCount(app, 70)
}

function expectCount(app: Pick<Counter, 'count'>, count: number) {
  return expect.poll(() => app.count()).toBe(count)
}
