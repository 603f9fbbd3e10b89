import { expect, test } from 'vitest'
import { sessionsAnswer } from '../../../../../inspector/answers/sessions.ts'
import { useBrowser, watchConsole } from '../../../../support/browser.ts'
import { expectText, InspectorPage } from '../../../../support/inspector-page.ts'
import { startTestInspector } from '../../../../support/inspector.ts'
import { cli } from '../../../../support/processes.ts'
import { chart, ended, listed, render, run } from '../../../../support/runs.ts'
import { connectRaw, counterLines } from '../../../server/raw-agent.ts'

const browser = useBrowser()

const many = (count: number, make) =>
  Array.from({ length: count }, (_, index) => make({ ordinal: index + 1 }, index))

const manyRuns = () => [
  run('earlier', { load: 'earlier', actions: 40 }),
  ...many(20, (fields, index) => render(`render${index}`, { ...fields, actions: 1 })),
  run('shop', { actions: 3 }),
  run('twin', { ordinal: 2 }),
  ...many(100, (fields, index) => chart(`chart${index}`, fields)),
]

async function withManyStores(runs = manyRuns()) {
  const inspector = await startTestInspector()
  const agent = await connectRaw(inspector.agentUrl)
  const now = Date.now()
  for (const { id, app, started, actions, place, location } of runs) {
    await agent.open(id, { app, started: now + started, place, location })
    await agent.record(id, counterLines(1, actions + 1))
  }
  return inspector
}

test.each([
  [1440, 'dark'],
  [700, 'light'],
] as const)('the picker collapses a hundred stores, at %i px in %s', async (width, colorScheme) => {
  const inspector = await withManyStores()
  const page = await browser.newPage({ viewport: { width, height: 900 }, colorScheme })
  const problems = watchConsole(page)
  const window = await InspectorPage.open(page, inspector.url)

  await page.getByRole('button', { name: /^Shop/ }).click()
  await expect
    .poll(() => page.getByRole('menuitem').allTextContents())
    .toEqual([
      'Shop3 actions, connected',
      '100 library stores',
      '1 unused store',
      'Shop40 actions, connected',
      'Shop #201 action, connected',
      '19 earlier server renders',
      expect.stringMatching('All runs'),
    ])
  await page.getByRole('menuitem', { name: '100 library stores' }).click()
  const last = page.getByRole('menuitem', { name: /^chart #100/ })
  const { x, width: itemWidth } = (await last.boundingBox())!
  expect(x >= 0 && x + itemWidth <= width).toBe(true)
  await window.expectAccessible()
  await last.click()
  await expect.poll(() => page.url()).toContain('chart99')

  await page.getByRole('button', { name: /^chart #100 · this run/ }).click()
  await page.getByRole('menuitem', { name: '100 library stores' }).click()
  await page.getByRole('searchbox', { name: 'Find a store' }).pressSequentially('#42')
  await expect.poll(() => page.getByRole('menuitem', { name: /^chart/ }).count()).toBe(1)
  await page
    .getByRole('menuitem', { name: /^chart #42/ })
    .and(page.locator('[data-focused]'))
    .waitFor()
  await page.keyboard.press('Enter')
  await page.getByRole('button', { name: /^chart #42 / }).waitFor()

  await window.menu('More', 'All runs')
  await window.press('1 unused store')
  await expectText(window.dialog, 'Shop #2')
  await window.expectAccessible()
  expect(problems).toEqual([])
})

test('the command line lists the same groups', async () => {
  const { url } = await withManyStores()
  const { stdout } = await cli('sessions', '--url', url)
  expect(stdout.split('\n')).toEqual([
    'shop\tShop\t3 actions\tlive\tdefault\tpage localhost:3000',
    '\t+ 100 library stores',
    '\t+ 1 unused store',
    'earlier\tShop\t40 actions\tlive\t\tpage localhost:3000',
    'render19\tShop #20\t1 action\tlive\t\tserver /shop',
    '\t+ 19 earlier server renders',
    '',
  ])
  expect((await cli('sessions', '--all', '--url', url)).stdout.match(/\n/g)).toHaveLength(123)
})

test("the store that is shown is never among the app's collapsed ones", async () => {
  const stores = many(20, (_, index) => run(`own${index}`, { store: `own${index}`, actions: 1 }))
  const page = await browser.newPage()
  await InspectorPage.open(page, (await withManyStores(stores)).url)
  await page.getByRole('button', { name: /^own/ }).click()
  await page.getByRole('menuitem', { name: '12 more stores' }).click()
  await page.getByRole('menuitem', { name: /^own15/ }).click()
  await page.getByRole('button', { name: /^own15/ }).click()
  await expectText(page.getByRole('menuitem'), /own15.*\n11 more stores/)
})

test("the command line lists a server's latest render before the page's earlier loads", () => {
  const runs = [run('earlier', { ...ended, load: 'earlier' }), render('render'), run('page')]
  const ids = sessionsAnswer(listed(...runs))
    .rows()
    .map(([id]) => id[0])
  expect(ids).toEqual(['page', 'render', 'earlier'])
})
