import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { legacy_createStore as createStore } from 'redux4'
import { expect, onTestFinished, test } from 'vitest'
import { retrace } from '../../../agent/index.ts'
import { useBrowser, watchConsole } from '../../support/browser.ts'
import { InspectorPage } from '../../support/inspector-page.ts'
import { temporaryDirectory } from '../../support/inspector.ts'
import { cli, cliJson } from '../../support/processes.ts'
import { startRig } from '../../support/stores.ts'

const browser = useBrowser()
const [RESET, ADD] = [0, 71]

function counter(url: string | false = false): any {
  const reducer = (n = 0, { type }) => (type === ADD ? n + 1 : type === RESET ? 0 : n)
  const store: any = createStore(reducer, retrace({ url }) as any)
  onTestFinished(() => store.retrace.close())
  for (const type of [ADD, RESET, ADD, ADD]) store.dispatch({ type })
  return store
}

test('a type that is a number survives export, import and replay, and commands show it', async () => {
  const [text, other] = [counter().retrace.export(), counter()]
  other.retrace.import(text)
  expect([other.retrace.replay().changed, other.getState()]).toEqual([[], 2])

  const file = join(temporaryDirectory(), 'run.retrace')
  writeFileSync(file, text)
  expect((await cliJson('log', '--session', file)).map(({ type }) => type)).toEqual([71, 0, 71, 71])
  expect((await cli('log', '--session', file)).stdout).toMatch(/\b4\s+71\b/)
})

test('the window lists, filters and dispatches types that are numbers', async () => {
  const rig = await startRig()
  const store = counter(rig.url)
  const page = await browser.newPage()
  const problems = watchConsole(page)
  const window = await InspectorPage.open(page, rig.inspector.url)
  await window.filter('71')
  await window.select('71')
  for (const tab of ['Action', 'Requests', 'Chart', 'Trace', 'Problems']) await window.tab(tab)
  await window.dispatch('{ type: 0 }')
  await expect.poll(() => store.getState()).toBe(0)
  expect(problems).toEqual([])
})
