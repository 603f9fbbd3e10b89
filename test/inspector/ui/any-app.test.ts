import { combineReducers } from 'redux'
import { describe, expect, onTestFinished, test } from 'vitest'
import { useBrowser, watchConsole } from '../../support/browser.ts'
import { expectText, InspectorPage, visibleText } from '../../support/inspector-page.ts'
import { startTestInspector } from '../../support/inspector.ts'
import { storeOf } from '../../support/stores.ts'

const browser = useBrowser()

const LONG = 'organisationSettings/billing/paymentMethods/verifyBankAccountWithMicroDeposits'
const rows = (count: number) =>
  Array.from({ length: count }, (_, id) => ({ id, title: `Title number ${id}`, done: false }))

/** One large slice among fifty. */
const reducer = combineReducers({
  ...Object.fromEntries(
    Array.from({ length: 48 }, (_, index) => [`feature${index}`, (state = { on: true }) => state]),
  ),
  currentlySelectedWorkspaceConfiguration: (state = { seats: 0 }, { seats }) =>
    seats ? { seats } : state,
  tracker: (state = { issues: rows(300), people: rows(90), open: 0 }, { type, payload }) =>
    type === 'tracker/opened' ? { ...state, open: payload } : state,
})

describe.each([
  [1440, 'dark'],
  [700, 'light'],
] as const)('with an app of fifty slices, at %i px in %s', (width, colorScheme) => {
  async function open() {
    const inspector = await startTestInspector()
    const name = 'Customer relationship management console (staging)'
    const store = storeOf(reducer, { url: inspector.agentUrl, name })
    const page = await browser.newPage({ viewport: { width, height: 900 }, colorScheme })
    const problems = watchConsole(page)
    onTestFinished(() => expect(problems).toEqual([]))
    const window = await InspectorPage.open(page, inspector.url)
    await window.row('starting state').waitFor()
    const filter = page.getByRole('textbox', { name: 'Filter actions' })
    return { store, page, window, filterExample: () => filter.getAttribute('placeholder') }
  }

  test('the first entry shows the state, a slice to a line', async () => {
    const { window } = await open()
    await expectText(window.line(''), /^feature0: { on: true }\nfeature1: /)
    await window.expectAccessible()
  })

  test("examples come from the app's own action, and leave a draft alone", async () => {
    const { store, window, filterExample } = await open()
    await window.write("{ type: 'tracker/opened', payload: 7 }")
    for (const step of ['pending', 'fulfilled']) store.dispatch({ type: `${LONG}/${step}` })
    await window.expectAccessible()
    await window.press('Dispatch')
    await expect.poll(() => store.getState().tracker.open).toBe(7)
    await expect.poll(filterExample).toMatch('tracker/* changed:tracker.open')
    await window.write('')
    await expectText(window.editor, "{ type: 'tracker/opened', payload: … }")
  })

  test('a type without a slash gives the filter one word as its example', async () => {
    const { store, filterExample } = await open()
    store.dispatch({ type: '[Workspace Settings Page] Load Members Success', seats: 1 })
    await expect.poll(filterExample).toMatch(/^Filter: Workspace changed:/)
  })

  test('the dispatcher collapses when it is left', async () => {
    const { page, window } = await open()
    const dispatcher = page.getByRole('region', { name: 'Dispatcher' })
    const height = async () => (await dispatcher.boundingBox())!.height
    await window.editor.click()
    await dispatcher.getByText('Ctrl ↵').waitFor()
    const expanded = await height()
    await window.tab('Chart')
    await expect.poll(height).toBeLessThan(expanded * 0.6)
  })

  test('long types, paths and names keep the end that tells them apart', async () => {
    const { store, page, window } = await open()
    store.dispatch({ type: `${LONG}/fulfilled`, seats: 3 })
    const end = (await window.actions.getByText(/^\w+\/fulfilled$/).boundingBox())!
    const list = (await window.actions.boundingBox())!
    expect(end.x + end.width).toBeLessThan(list.x + list.width)

    await window.tool('seats', 'History')
    if (width === 700) await window.tab('Diff')
    await window.tool('seats', 'Watch')
    const side = page.getByRole('region', { name: 'Watch' })
    expect(await visibleText(side.getByRole('group'))).toMatch('Configuration.seats')
    expect(await visibleText(side.getByText('History of').locator('..'))).toMatch('.seats')
    expect(await visibleText(side.getByRole('option'))).toMatch('/fulfilled')
    expect(await visibleText(page.getByRole('button', { name: /^Customer/ }))).toMatch(/\d:\d\d$/)
    await window.expectAccessible()
  })

  test('long types that differ in the middle read apart, and leave room for the summary', async () => {
    const { store, window, filterExample } = await open()
    const types = ['Status', 'MaintenanceWindowPreferences', 'MaintenanceWindowHistory'].flatMap(
      (slice) =>
        ['Remote', 'Local'].map(
          (source) =>
            `observatory/instruments/dome${slice}/readingFrom${source}ControllerWasValidated`,
        ),
    )
    types.forEach((type, index) => store.dispatch({ type, seats: index + 1 }))
    await expectText(window.heading, types.at(-1)!)
    expect(await visibleText(window.heading)).toMatch(types.at(-1)!)
    await window.tab('Chart')
    for (const list of [window.actions, window.panel.getByRole('table')]) {
      const labels = await Promise.all(types.map((type) => visibleText(list.getByTitle(type))))
      expect(new Set(labels).size).toBe(types.length)
    }
    const row = window.actions.getByRole('row', { name: /^1 observatory.*domeStatus.*Remote/ })
    expect((await row.locator('.summary').boundingBox())!.width).toBeGreaterThan(70)
    await window.expectAccessible()

    await expectText(window.editor, `{ type: '${types[0]}' }`)
    const example = (await filterExample())!.replace('Filter: ', '')
    expect(example).toMatch(/^domeStatus\/ changed:/)
    await window.filter(example)
    await expect.poll(() => window.row('observatory').count()).toBe(2)
  })

  test('an empty dispatcher sends nothing, and an error goes when it is left', async () => {
    const { page, window } = await open()
    const dispatcher = page.getByRole('region', { name: 'Dispatcher' })
    await dispatcher.getByRole('button', { name: 'Dispatch', disabled: true }).waitFor()
    await window.dispatch('{ type:')
    await dispatcher.getByRole('alert').waitFor()
    await window.tab('Chart')
    await dispatcher.getByText('Ctrl ↵').waitFor({ state: 'hidden' })
    expect(await dispatcher.getByRole('alert').count()).toBe(0)
  })

  test('the chart opens the large slice, and every tile has room for its label', async () => {
    const { store, page, window } = await open()
    store.dispatch({ type: 'tracker/opened', payload: 7 })
    await window.tab('Chart')
    const tile = (name: RegExp) => window.panel.getByRole('button', { name })
    await tile(/^tracker\.issues, /).waitFor()
    await tile(/^tracker\.open, .*changed$/).waitFor()
    const tiles = page.getByRole('group', { name: 'State by size' }).getByRole('button')
    const cutOff = await tiles.evaluateAll((buttons) =>
      buttons
        .filter((it) => it.scrollHeight > it.clientHeight || it.clientWidth < 100)
        .map((it) => it.ariaLabel),
    )
    expect(cutOff).toEqual([])
    await window.expectAccessible()
    await tile(/^\d+ more, /).click()
    await tile(/^feature30, /).waitFor()
    await window.shows(/^\d+ B of [\d.]+ KB$/)
  })
})
