import { expect, test } from 'vitest'
import { createApp } from '../support/app.ts'
import { counterIn, runMainJob } from '../support/main-job.ts'
import { recipe } from '../support/recipes.ts'
import { bundleAndServe } from '../support/static-site.ts'
import { openWorkspace } from '../support/workspace.ts'

const [withToolkit1, withCreateStore] = recipe('In the store')
const [register] = recipe('Other bundlers')
const toolkit1 = { '@reduxjs/toolkit': 'toolkit1' }

test.each([
  ['Redux Toolkit 1.9, by the enhancer', 'store-module', withToolkit1, toolkit1],
  ['Redux Toolkit 1.9, by the globals', 'esm', register, toolkit1],
  ['Redux 4', 'store-module', withCreateStore, { redux: 'redux4' }],
  ['Redux 5', 'store-module', withCreateStore, {}],
])('the main job on %s', async (_name, app, snippet, alias) => {
  const { window, page, problems } = await openWorkspace()
  await page.goto(await bundleAndServe(createApp(app, [snippet]), { alias }))
  await runMainJob(window, counterIn(page))
  expect(problems).toEqual([])
})
