import { expect, test } from 'vitest'
import { createApp } from '../support/app.ts'
import { counterIn, dispatchFromWindow, recordAndJump } from '../support/main-job.ts'
import { recipe } from '../support/recipes.ts'
import { bundleAndServe } from '../support/static-site.ts'
import { openWorkspace } from '../support/workspace.ts'

function serveApp() {
  return bundleAndServe(createApp('angular', recipe('Angular')), {
    entryPoints: ['src/main.ts'],
    // As in Angular's own builds, since zone.js cannot follow a native `await`.
    supported: { 'async-await': false },
  })
}

test('Angular with zone.js and NgRx records, jumps and takes a dispatch', async () => {
  const { window, page, problems } = await openWorkspace()
  await page.goto(await serveApp())
  await recordAndJump(window, counterIn(page))
  await dispatchFromWindow(window, counterIn(page))
  expect(problems).toEqual([])
})

test('an idle Angular app is stable, and heartbeats cause no change detection', async () => {
  const { window, page } = await openWorkspace()
  let heartbeats = 0
  page.on('websocket', (socket) =>
    socket.on('framereceived', ({ payload }) => {
      if (payload.includes('"pong"')) heartbeats++
    }),
  )
  await page.goto(await serveApp())
  await counterIn(page).add()
  await window.row('counter/added').waitFor()
  await expect.poll(() => page.evaluate('isStable')).toBe(true)

  await page.evaluate('changeDetections = 0')
  heartbeats = 0
  await expect.poll(() => heartbeats).toBeGreaterThanOrEqual(2)
  expect(await page.evaluate('({ isStable, changeDetections })')).toEqual({
    isStable: true,
    changeDetections: 0,
  })
})
