import AxeBuilder from '@axe-core/playwright'
import { expect, test } from 'vitest'
import { headerLine, recordLine } from '../../../core/recording/records.ts'
import { useBrowser, watchConsole } from '../../support/browser.ts'
import { expectText, InspectorPage } from '../../support/inspector-page.ts'
import { startTestInspector } from '../../support/inspector.ts'
import { ROOT } from '../../support/processes.ts'
import { add, calculator, captureWarnings, holder, set, storeOf } from '../../support/stores.ts'

const browser = useBrowser()

async function open(serverOptions = {}, pageOptions = {}) {
  const inspector = await startTestInspector(serverOptions)
  const page = await browser.newPage(pageOptions)
  const problems = watchConsole(page)
  const window = await InspectorPage.open(page, inspector.url)
  await window.shows('Waiting for an app')
  return { inspector, page, problems, window, url: inspector.agentUrl }
}

const distinct = (store, from: number, to: number) => {
  for (let n = from; n <= to; n++) store.dispatch({ type: `step-${n}.` })
}

test('the list follows only at its end, and never steals selection, scroll or the chosen app', async () => {
  const { window, page, url } = await open()
  await window.shows(`url: '${url}'`)
  const store = storeOf(calculator, { url, name: 'first' })
  distinct(store, 1, 200)
  await window.select('step-200.')
  distinct(store, 201, 300)
  await window.row('step-300.').waitFor()
  await window.actions.hover()
  await page.mouse.wheel(0, -100_000)
  await window.row('step-1.').waitFor()

  distinct(store, 301, 400)
  await storeOf(calculator, { url, name: 'second' }).retrace.flush()
  await window.shows('400 actions')
  await page.getByRole('button', { name: /^first/ }).click()
  await page.getByRole('menuitem', { name: /^second/ }).waitFor()
  expect([await window.row('step-1.').count(), await window.heading.textContent()]).toEqual([
    1,
    '#200step-200.',
  ])
})

test('the diff shows added, removed, changed, moved and text, and folds the rest', async () => {
  const { window, url } = await open()
  const rows = Array.from({ length: 9 }, (_, id) => ({ id }))
  const store = storeOf(
    holder,
    { url },
    { rows, note: 'Coupon pending for now', tags: new Map([['a', 1]]), gone: 1 },
  )
  store.dispatch(
    set(() => ({
      rows: [{ id: 8 }, ...rows.slice(0, 7), { id: 9 }],
      note: 'Coupon applied for now',
      tags: new Map([['a', 2n]]),
    })),
  )
  await window.line('gone').waitFor()
  expect(await window.line('').allTextContents()).toEqual([
    'rows Array(9)',
    '↕ 0 moved from 8 { id: 8 }',
    '⋯ 7 unchanged',
    '− 7: { id: 7 }',
    '+ 8: { id: 9 }',
    'note: "Coupon pendingapplied for now"',
    'tags Map(1)',
    'a: 1 → 2n',
    '− gone: 1',
  ])
})

test('a lost app or server is visible, and controls say why they are off', async () => {
  captureWarnings()
  const { window, page, url, inspector } = await open()
  const store = storeOf(calculator, { url })
  store.dispatch(add(1))
  await window.row('add').waitFor()
  await inspector.close()
  await expectText(page.getByRole('alert'), 'Disconnected from the Retrace server')
  store.dispatch({ type: 'meanwhile' })
  await startTestInspector({ port: inspector.port, dir: inspector.dir })
  await window.row('meanwhile').waitFor()

  store.retrace.close()
  await window.shows('The app is disconnected')
  const jump = page.getByRole('button', { name: 'Jump' })
  expect([await jump.isDisabled(), await jump.getAttribute('title')]).toEqual([
    true,
    'The app is not connected.',
  ])
})

test('an earlier run opens with no app, and is named, pinned and deleted', async () => {
  const { window, page, url, inspector } = await open()
  const store = storeOf(calculator, { url })
  store.dispatch(add(7))
  store.retrace.close()
  await store.retrace.flush()
  await page.goto('about:blank')
  await inspector.close()
  const restarted = await startTestInspector({ dir: inspector.dir })
  const viewer = await restarted.viewer()
  await page.goto(restarted.url)
  await window.line('n: 0 → 7').waitFor()

  await window.menu('More', 'All runs')
  await page.getByRole('textbox', { name: 'Name' }).fill('the bug')
  await window.press('Pin')
  await expect.poll(() => viewer.sessions).toMatchObject([{ label: 'the bug', pinned: true }])
  await window.press('Delete')
  await window.press('Delete for good')
  await expect.poll(() => viewer.sessions).toEqual([])
})

test('a dropped file without states says so and runs in an app; a bad one names its fault', async () => {
  const { window, page, url } = await open()
  const store = storeOf(calculator, { url, name: 'sums' })
  await window.shows('starting state')
  const drop = async (text: string) => {
    const dataTransfer = await page.evaluateHandle((content) => {
      const transfer = new DataTransfer()
      transfer.items.add(new File([content], 'état 1.json'))
      return transfer
    }, text)
    await page.dispatchEvent('main', 'drop', { dataTransfer })
  }
  await drop('[\n{"type" 1}]')
  await window.shows(/Cannot read état 1\.json: line 2/)
  await drop(JSON.stringify([add(2), add(3)]))
  await window.shows('This file has actions but no states')
  await window.press('Run in sums')
  await expect.poll(store.getState).toEqual({ n: 5 })
})

test("an app's text stays text, under a policy that allows nothing from elsewhere", async () => {
  const { window, page, url, problems, inspector } = await open({ token: 'open-sesame' })
  const markup = '<img src=x onerror=alert(1)>'
  const store = storeOf(holder, { url, name: markup })
  store.dispatch({ type: markup })
  store.dispatch(set(() => ({ [markup]: markup })))
  await window.row(markup).first().waitFor()
  await window.line(markup).waitFor()
  await page.reload()
  await window.editor.waitFor()
  expect([
    await page.locator('img[onerror]').count(),
    problems,
    page.url().includes('sesame'),
  ]).toEqual([0, [], false])
  const policy = (await fetch(inspector.url)).headers.get('content-security-policy')
  expect(policy).toMatch(/^default-src 'none'; script-src 'self';/)
})

test("one panel's error leaves the rest of the page working", async () => {
  const { window, page, url } = await open()
  await page.route('**/api/trace', (route) => route.fulfill({ json: { frames: 'broken' } }))
  const store = storeOf(calculator, { url, trace: true })
  store.dispatch(add(1))
  await window.shows('The Diff tab could not be shown')
  await window.jumpTo('starting state')
  await window.shows('No action led to this state')
})

test('the last row of a list too tall for a browser can be reached', async () => {
  const { window, page, inspector } = await open()
  const entries = Array.from({ length: 400_000 }, (_, index) =>
    recordLine(
      index + 2,
      `"kind":"entry","id":${index + 1},"time":0,"action":{"type":"t${index % 2}"}`,
    ),
  )
  const header = headerLine({ session: 'tall', app: 'tall', started: 0, can: [] })
  const id = await inspector.importFile(
    header + recordLine(1, '"kind":"base","time":0,"state":0') + entries.join(''),
  )
  await page.goto(`${inspector.url}#session=${id}&entry=200000`)
  await expectText(window.selectedRow, /^200000/)
  await window.actions.evaluate((list) => (list.scrollTop = list.scrollHeight))
  await window.select(/^400000/)
  await expectText(window.heading, '#400000')
})

test.each([
  ['dark', 1440],
  ['light', 1440],
  ['dark', 700],
  ['light', 700],
] as const)('axe finds no violation in the %s theme at %i px', async (colorScheme, width) => {
  const { window, page, url, problems } = await open(
    { root: ROOT },
    { colorScheme, viewport: { width, height: 900 }, reducedMotion: 'reduce' },
  )
  const audit = async (where: string) => {
    const { violations } = await new AxeBuilder({ page }).analyze()
    expect(
      violations.flatMap(({ id, nodes }) =>
        nodes.map(({ html }) => `${where}: ${id}: ${html.slice(0, 200)}`),
      ),
    ).toEqual([])
  }
  await audit('empty')
  const store = storeOf(
    holder,
    { url, trace: true, selectors: { total: ({ total }) => total } },
    { total: 1, list: [1] },
  )
  for (const type of ['a/load/pending', 'a/load/fulfilled'])
    store.dispatch({ type, meta: { requestId: 'r' } })
  store.dispatch(set(() => ({ total: NaN, list: [1, new Date(0)] })))
  for (const type of ['b/tick', 'b/tick', 'b/tick']) store.dispatch({ type })
  await window.row('b/tick').waitFor()
  await window.jumpTo(/^3set/)
  await window.tool('total', 'History')
  for (const tab of ['Diff', 'Action', 'State', 'Requests', 'Chart', 'Trace', 'Problems']) {
    await window.tab(tab)
    await audit(tab)
  }
  for (const item of ['All runs', 'Keys']) {
    await window.menu('More', item)
    await audit(item)
    await page.keyboard.press('Escape')
  }
  await page.keyboard.press('Control+k')
  await audit('palette')
  expect(problems).toEqual([])
})

test('theme and pane sizes are remembered', async () => {
  const { window, page, url } = await open({}, { colorScheme: 'light' })
  storeOf(calculator, { url })
  const width = async () => Math.round((await window.actions.boundingBox())!.width)
  const before = await width()
  await page.getByRole('separator', { name: 'Resize the details' }).press('ArrowRight')
  await expect.poll(width).toBeGreaterThan(before)
  const resized = await width()
  await window.menu('More', 'Theme: dark')
  await page.reload()
  expect([await width(), await page.locator('html').getAttribute('data-theme')]).toEqual([
    resized,
    'dark',
  ])
})
