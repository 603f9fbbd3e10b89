import { expect, test } from 'vitest'
import { freePort } from '../../support/processes.ts'
import { createApp } from '../support/app.ts'
import { counterIn, runMainJob } from '../support/main-job.ts'
import { recipe } from '../support/recipes.ts'
import { openWorkspace, startTool } from '../support/workspace.ts'

test('the main job in React Router as a framework, with server rendering', async () => {
  const { inspector, window, page, problems } = await openWorkspace()
  const dir = createApp('react-router', recipe('React Router'))
  const args = ['dev', '--host', '127.0.0.1', '--port', String(await freePort())]
  const server = startTool('@react-router/dev/bin.js', args, dir, inspector.port)

  await page.goto(await server.printed(/http:\S+(?=\n)/), { timeout: 150_000 })
  await runMainJob(window, counterIn(page))

  expect(problems).toEqual([])
  expect(server.stdout + server.stderr).not.toMatch(/Retrace|error/)
})
