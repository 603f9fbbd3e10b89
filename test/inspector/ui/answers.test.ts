import AxeBuilder from '@axe-core/playwright'
import { expect, test } from 'vitest'
import { useBrowser } from '../../support/browser.ts'
import { expectText, InspectorPage } from '../../support/inspector-page.ts'
import { startTestInspector } from '../../support/inspector.ts'
import { holder, set, storeOf } from '../../support/stores.ts'

const browser = useBrowser()

async function open(state: unknown) {
  const inspector = await startTestInspector()
  const page = await browser.newPage()
  const store = storeOf(holder, { url: inspector.agentUrl, name: 'maps' }, state)
  const window = await InspectorPage.open(page, inspector.url)
  return { inspector, page, store, window }
}

test('a kind of problem is dismissed for one app, stays so, and can be brought back', async () => {
  const { inspector, page, store, window } = await open({ map: {} })
  for (const name of ['Layer', 'Table', 'Filter', 'Effect', 'Viewport']) {
    const instance = new { [name]: class {} }[name]()
    store.dispatch(set(({ map }) => ({ map: { ...map, [name.toLowerCase()]: instance } })))
  }
  store.dispatch(set((state) => ({ ...state, zoom: NaN })))
  await window.tab('Problems')
  const problems = window.panel.getByRole('listitem')
  const instances = problems.filter({ hasText: 'Layer, Table and 3 other kinds of values' })
  await instances.getByText('5 places').click()
  await instances.getByRole('button', { name: /Effect.* at map\.effect/ }).click()
  await expectText(window.heading, '#4')
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([])

  await window.press('Dismiss unserialisable values for this app')
  await page.reload()
  await expectText(problems, 'NaN entered the state at zoom')
  expect(await instances.count()).toBe(0)

  const other = storeOf(holder, { url: inspector.agentUrl, name: 'other' })
  other.dispatch(set(() => ({ when: new Date(0) })))
  await page.getByRole('button', { name: /^maps/ }).click()
  await page.getByRole('menuitem', { name: /^other/ }).click()
  await window.tab('Problems')
  await expectText(problems, 'entered the state at when')

  await page.getByRole('button', { name: /^other/ }).click()
  await page.getByRole('menuitem', { name: /^maps/ }).click()
  await window.tab('Problems')
  await window.press('Bring back unserialisable values')
  await instances.waitFor()
})

test("the diff names a Map's entries by key, and History tells of the row that was removed", async () => {
  const { page, store, window } = await open({
    rows: [{ name: 'a' }, { name: 'b' }],
    byKey: new Map<unknown, number>([
      [true, 1],
      [{ x: 1 }, 1],
    ]),
  })
  store.dispatch(set((state) => ({ ...state, rows: state.rows.with(0, { name: 'first' }) })))
  store.dispatch({ type: 'between' })
  store.dispatch(
    set(({ rows, byKey }) => ({
      rows: structuredClone(rows.slice(1)),
      byKey: new Map([...byKey].map(([key]) => [key, 2])),
    })),
  )
  await window.line('true: 1 → 2').waitFor()
  await window.line(/^{ x: 1 }: 1 → 2/).waitFor()
  await window.tool('− 0', 'History')
  const hits = (path: string) =>
    page.getByRole('listbox', { name: `History of ${path}` }).getByRole('option')
  await expectText(hits('rows[0]'), /^3set\(absent\)\n1set.*$/)
  await window.tool('{ x: 1 }', 'History')
  await expectText(hits('byKey["{ x: 1 }"]'), /^3set2$/)
})

test("the diff shows a key with double quotes, as RTK Query's are, without backslashes", async () => {
  const { store, window } = await open({})
  store.dispatch(set(() => ({ 'getPosts({"page":1})': 1 })))
  await expectText(window.line('getPosts'), `+ 'getPosts({"page":1})': 1`)
})

test('the diff names the fields of a URL and the numbers of a typed array', async () => {
  const samples = new Float32Array(500)
  const { store, window } = await open({ link: new URL('http://a.test/old'), samples })
  store.dispatch(set(() => ({ link: new URL('http://a.test/new'), samples: samples.with(400, 2) })))
  await window.tab('Diff')
  await expectText(window.line('pathname'), /old.*new/)
  await expectText(window.line(/400/), /0 → 2/)
})
