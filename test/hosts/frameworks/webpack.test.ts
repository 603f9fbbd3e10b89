import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, test } from 'vitest'
import webpack from 'webpack'
import { createApp } from '../support/app.ts'
import { counterIn, runMainJob } from '../support/main-job.ts'
import { readmeStore, recipe } from '../support/recipes.ts'
import { serveFolder } from '../support/static-site.ts'
import { openWorkspace } from '../support/workspace.ts'

const [byImport, byRequire, ...withOptions] = recipe('Other bundlers')

test.each([
  ['import', 'esm', [byImport]],
  ['require', 'commonjs', [byRequire]],
  ['a module with options', 'esm', withOptions],
  ["the README's enhancer", 'store-module', [{ file: 'store.js', code: readmeStore() }]],
])('the main job in webpack, by %s', async (_way, app, snippets) => {
  const dir = createApp(app, snippets)
  const stats = await promisify(webpack)({
    mode: 'development',
    context: dir,
    output: { path: dir },
  })
  expect(stats.toString('errors-warnings')).toBe('webpack compiled successfully')
  expect(readFileSync(join(dir, 'main.js'), 'utf8')).toContain('node_modules/redux-retrace/dist/')

  const { window, page, problems } = await openWorkspace()
  await page.goto(await serveFolder(dir))
  await runMainJob(window, counterIn(page))
  expect(problems).toEqual([])
})
