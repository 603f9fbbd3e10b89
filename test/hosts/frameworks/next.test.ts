import { readdirSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { freePort } from '../../support/processes.ts'
import { createApp } from '../support/app.ts'
import { counterIn, runMainJob } from '../support/main-job.ts'
import { readmeStore, recipe } from '../support/recipes.ts'
import { openWorkspace, startTool } from '../support/workspace.ts'

const NEXT = 'next/dist/bin/next'

function createNextApp({ register = false, enhancer = false }) {
  const dir = createApp('next', register ? recipe('Next.js') : [])
  const source = readmeStore().replace('export const store =', 'export const makeStore = () =>')
  if (enhancer) writeFileSync(join(dir, 'make-store.js'), source)
  return dir
}

/** The size of all scripts that a production build has for the browser. */
async function productionBytes(dir: string, bundler: string) {
  const build = startTool(NEXT, ['build', `--${bundler}`], dir, await freePort())
  expect((await build.ended).code).toBe(0)
  const folder = join(dir, '.next/static')
  const scripts = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.js'),
  )
  expect(scripts).not.toEqual([])
  return scripts.reduce((sum, file) => sum + statSync(join(folder, file)).size, 0)
}

describe.each(['turbopack', 'webpack'])('Next.js with %s', (bundler) => {
  test.each([
    ['instrumentation-client', { register: true }],
    ["the README's enhancer", { enhancer: true }],
  ])('the main job by %s, after reloads', async (_way, setup) => {
    const { inspector, window, page, problems } = await openWorkspace()
    const port = String(await freePort())
    const args = ['dev', `--${bundler}`, '--hostname', '127.0.0.1', '--port', port]
    const next = startTool(NEXT, args, createNextApp(setup), inspector.port)
    await next.printed(/Ready/)

    for (let load = 0; load < 3; load++) {
      await page.goto(`http://127.0.0.1:${port}`, { timeout: 150_000 })
      await page.getByRole('button', { name: 'Add', disabled: false }).waitFor()
    }
    await runMainJob(window, counterIn(page))

    expect(problems).toEqual([])
    expect(next.stderr).toBe('')
    expect(next.stdout).not.toMatch(/retrace|error|warn|⚠/i)
    expect(inspector.printed).toEqual([])
  })

  // Turbopack keeps an import whose uses are dead, so it needs the exports' `production` condition.
  test('register and the enhancer together leave at most 500 bytes in production', async () => {
    const without = await productionBytes(createNextApp({}), bundler)
    const withBoth = await productionBytes(
      createNextApp({ register: true, enhancer: true }),
      bundler,
    )
    expect(withBoth - without).toBeLessThanOrEqual(500)
  }, 400_000)
})
