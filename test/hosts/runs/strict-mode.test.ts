import { expect, test } from 'vitest'
import { loadsOf } from '../../../core/runs/loads.ts'
import { createApp } from '../support/app.ts'
import { counterIn } from '../support/main-job.ts'
import { bundleAndServe } from '../support/static-site.ts'
import { openWorkspace } from '../support/workspace.ts'

// React 18 keeps the second of the two stores, and React 19 the first.
test.each([
  ['React 18', { react: 'react18', 'react-dom': 'react-dom18' }],
  ['React 19', {}],
])('under StrictMode in %s, a twin that was rehydrated is out of the way', async (_name, alias) => {
  const { inspector, window, page } = await openWorkspace()
  const viewer = await inspector.viewer()
  const dir = createApp('twins', [
    { file: 'src/index.js', code: "import 'redux-retrace/register'\n" },
  ])
  await page.goto(await bundleAndServe(dir, { alias }))

  const runs = () => loadsOf(viewer.sessions)[0]?.runs ?? []
  await expect
    .poll(() => runs().map(({ role, actions }) => [role, actions >= 2]))
    .toEqual([
      ['own', true],
      ['twin', true],
    ])
  await expect.poll(() => window.page.url()).toContain(runs()[0].id)
  await window.dispatch("{ type: 'counter/added', payload: 5 }")
  await expect.poll(counterIn(page).count).toBe(5)
})
