import { expect, test } from 'vitest'
import { createApp } from '../support/app.ts'
import { counterIn, recordAndJump } from '../support/main-job.ts'
import { recipe } from '../support/recipes.ts'
import { bundleAndServe } from '../support/static-site.ts'
import { openWorkspace } from '../support/workspace.ts'

test.each([
  ['MobX', 'counter/added', {}],
  ['Recoil', 'counter/set', { react: 'react18', 'react-dom': 'react-dom18' }],
])(
  '%s records and jumps through connect(), and a jump adds no entry',
  async (name, type, alias) => {
    const { inspector, window, page, problems } = await openWorkspace()
    await page.goto(await bundleAndServe(createApp(name.toLowerCase(), recipe(name)), { alias }))
    const app = counterIn(page)
    await recordAndJump(window, app, type)

    await app.add()
    const viewer = await inspector.viewer()
    const { history } = await viewer.load(viewer.sessions.find(({ actions }) => actions > 0)!.id)
    await expect.poll(() => history.latest).toEqual({ count: 3 })
    expect(history.entries.map(({ action }) => action.type)).toEqual([type, type, type])
    expect(problems).toEqual([])
  },
)
