import { expect, test } from 'vitest'
import { expectText } from '../../../../support/inspector-page.ts'
import { holder, set, storeOf } from '../../../../support/stores.ts'
import { useEmptyWindow } from '../../../../support/window.ts'

const open = useEmptyWindow()

test('the diff shows added, removed, changed, moved and text, and collapses the rest', async () => {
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

test("the diff names a Map's entries by key, and History tells of the row that was removed", async () => {
  const { page, window, url } = await open()
  const store = storeOf(
    holder,
    { url, name: 'maps' },
    {
      rows: [{ name: 'a' }, { name: 'b' }],
      byKey: new Map<unknown, number>([
        [true, 1],
        [{ x: 1 }, 1],
      ]),
    },
  )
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
  const { window, url } = await open()
  const store = storeOf(holder, { url, name: 'maps' }, {})
  store.dispatch(set(() => ({ 'getPosts({"page":1})': 1 })))
  await expectText(window.line('getPosts'), `+ 'getPosts({"page":1})': 1`)
})

test('the diff names the fields of a URL and the numbers of a typed array', async () => {
  const samples = new Float32Array(500)
  const { window, url } = await open()
  const store = storeOf(
    holder,
    { url, name: 'maps' },
    { link: new URL('http://a.test/old'), samples },
  )
  store.dispatch(set(() => ({ link: new URL('http://a.test/new'), samples: samples.with(400, 2) })))
  await window.tab('Diff')
  await expectText(window.line('pathname'), /old.*new/)
  await expectText(window.line(/400/), /0 → 2/)
})
