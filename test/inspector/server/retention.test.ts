import { expect, test } from 'vitest'
import { defaultRun } from '../../../core/runs/default-run.ts'
import { startTestInspector } from '../../support/inspector.ts'
import { chart, render, run } from '../../support/runs.ts'
import { recordRun } from './raw-agent.ts'

async function record(runs) {
  const inspector = await startTestInspector()
  for (const { id, actions, app, started, place, location } of runs)
    await recordRun(inspector.agentUrl, id, actions, { app, started, place, location })
  return inspector
}

test.each([
  ['count', {}, { runs: 3 }],
  ['size', { keepMegabytes: 0.02 }, {}],
])(
  "twins, renders and charts push none of the app's runs out, by %s",
  async (_by, options, limits) => {
    const own = [run('first', { load: 'first', actions: 100 }), run('second', { actions: 100 })]
    const others = [2, 3, 4].flatMap((ordinal) => [
      run(`twin${ordinal}`, { ordinal }),
      chart(`chart${ordinal}`, { ordinal, actions: 100 }),
      render(`render${ordinal}`, { ordinal, actions: 100 }),
    ])
    const { dir, close } = await record([...own, ...others])
    await close()

    const { sessions } = await (await startTestInspector({ dir, ...options }, limits)).viewer()
    expect(sessions.map(({ id }) => id)).toEqual(expect.arrayContaining(['first', 'second']))
    expect(sessions.length).toBeLessThanOrEqual(3)
  },
)

test('a choice outlasts the server, and the runs that are deleted around it', async () => {
  const first = await record([
    run('app'),
    ...[1, 2, 3].map((ordinal) => chart(`chart${ordinal}`, { ordinal })),
  ])
  await (await first.viewer()).choose('chart1')
  await first.close()

  const { sessions } = await (await startTestInspector({ dir: first.dir }, { runs: 2 })).viewer()
  expect([sessions.length, defaultRun(sessions)!.id]).toEqual([2, 'chart1'])
})
