import AxeBuilder from '@axe-core/playwright'
import { combineReducers } from 'redux'
import { expect, test } from 'vitest'
import { useBrowser, watchConsole } from '../../support/browser.ts'
import { expectText, InspectorPage } from '../../support/inspector-page.ts'
import { startTestInspector } from '../../support/inspector.ts'
import { storeOf } from '../../support/stores.ts'

const browser = useBrowser()

const LONG = 'organisationSettings/billing/paymentMethods/verifyBankAccountWithMicroDeposits'
const rows = (count: number) =>
  Array.from({ length: count }, (_, id) => ({ id, title: `Title number ${id}`, done: false }))

/** One large slice among fifty. */
const reducer = combineReducers({
  ...Object.fromEntries(
    Array.from({ length: 49 }, (_, index) => [`feature${index}`, (state = { on: true }) => state]),
  ),
  tracker: (state = { issues: rows(300), people: rows(90), open: 0 }, { type, payload }) =>
    type === 'tracker/opened' ? { ...state, open: payload } : state,
})

test.each([
  [1440, 'dark'],
  [700, 'light'],
] as const)(
  'the window fits an app of fifty slices, at %i px in %s',
  async (width, colorScheme) => {
    const inspector = await startTestInspector()
    const store = storeOf(reducer, { url: inspector.agentUrl, name: 'tracker' })
    const page = await browser.newPage({ viewport: { width, height: 900 }, colorScheme })
    const problems = watchConsole(page)
    const window = await InspectorPage.open(page, inspector.url)
    const audit = async () => {
      const { violations } = await new AxeBuilder({ page }).analyze()
      expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => id + html))).toEqual([])
    }

    // The first entry shows the state, and a draft outlasts the arrival of an example.
    await window.line('feature0').waitFor()
    await window.editor.fill("{ type: 'tracker/opened', payload: 7 }")
    for (const step of ['pending', 'fulfilled']) store.dispatch({ type: `${LONG}/${step}` })
    await audit()
    await window.press('Dispatch')
    await expect.poll(() => store.getState().tracker.open).toBe(7)
    const filter = page.getByRole('textbox', { name: 'Filter actions' })
    await expect
      .poll(() => filter.getAttribute('placeholder'))
      .toMatch('tracker/* changed:tracker.open')
    await window.editor.fill('')
    await expectText(window.editor, "{ type: 'tracker/opened', payload: … }")

    const dispatcher = page.getByRole('region', { name: 'Dispatcher' })
    const height = async () => (await dispatcher.boundingBox())!.height
    const unfolded = await height()
    await window.tab('Chart')
    await expect.poll(height).toBeLessThan(unfolded * 0.6)

    const end = (await window.actions.getByText(/^\w+\/fulfilled$/).boundingBox())!
    const list = (await window.actions.boundingBox())!
    expect(end.x + end.width).toBeLessThan(list.x + list.width)

    const tile = (name: RegExp) => window.panel.getByRole('button', { name })
    await tile(/^tracker\.issues, /).waitFor()
    await tile(/^tracker\.open, .*changed$/).waitFor()
    await audit()
    await tile(/^\d+ more, /).click()
    await tile(/^feature30, /).waitFor()
    expect(problems).toEqual([])
  },
)
