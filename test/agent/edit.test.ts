// A person edits the text of a value, which cannot hold all that the app's own value does.

import { expect, test } from 'vitest'
import { editCommand } from '../../core/client/edit.ts'
import { toSource } from '../../core/text/source.ts'
import { valueAt } from '../../core/values/path.ts'
import { holder, startRig, storeOf } from '../support/stores.ts'

class Money {
  constructor(public cents: number) {}
}
class Account {
  #pin = 1
  owner = { name: 'shop' }
  check = (pin: number) => pin === this.#pin
}
const TAG = Symbol('tag')

async function editing(state: object, options: object = { redact: ['secret'] }) {
  const rig = await startRig()
  const store = storeOf(holder, { url: rig.url, ...options }, state)
  const edit = async (path: (string | number)[], change: (text: string) => string) => {
    await store.retrace.flush()
    const { latest } = (await rig.recording()).history
    const text = change(toSource(valueAt(latest, path), { width: 1000 }))
    await rig.command(editCommand(latest, path, text))
    return store.getState()
  }
  return { store, edit }
}

test('what the text leaves as it was stays the app’s own', async () => {
  const row = { id: 1 }
  const parts = { secret: 's3', run() {}, url: new URL('http://127.0.0.1/'), price: new Money(5) }
  const form = Object.freeze({ ...parts, row, [TAG]: 1, count: 111 })
  const { edit } = await editing({ rows: [row], form })
  const { form: edited } = await edit(['form'], (text) => text.replace('111', '222'))
  for (const key of [...Object.keys(parts), 'row', TAG]) expect(edited[key]).toBe(form[key])
  expect(edited.count).toBe(222)
  expect(Object.isFrozen(edited)).toBe(true)
  expect(form.count).toBe(111)
})

test('an instance keeps its class, and an unchanged text changes nothing', async () => {
  const { store, edit } = await editing({ cart: { price: new Money(111) } })
  const { cart } = store.getState()
  expect((await edit(['cart'], (text) => text)).cart).toBe(cart)
  const edited = await edit(['cart'], (text) => text.replace('111', '222'))
  expect(edited.cart.price).toStrictEqual(new Money(222))
})

test.each<[string, (text: string) => string, (string | undefined)[]]>([
  ['inserted', (text) => text.replace('[', '[{ n: 0 }, '), [undefined, 'a', 'b', 'c']],
  ['removed', (text) => text.replace(/\{ n: 1.*?\},\s*/, ''), ['b', 'c']],
  ['changed', (text) => text.replace('n: 2', 'n: 9'), ['a', 'b', 'c']],
  [
    'swapped',
    (text) => text.replace(/n: [13]/g, (n) => (n === 'n: 1' ? 'n: 3' : 'n: 1')),
    [...'cba'],
  ],
])('each row keeps its own secret if a row is %s', async (_, change, secrets) => {
  const rows = [...'abc'].map((secret, at) => Object.freeze({ n: at + 1, secret }))
  const { edit } = await editing({ rows })
  const edited = await edit(['rows'], change)
  expect(edited.rows.map(({ secret }) => secret)).toEqual(secrets)
  expect(edited.rows.filter((row) => row.secret).every(Object.isFrozen)).toBe(true)
})

test('an edit within what cannot be copied is refused', async () => {
  const { store, edit } = await editing({ account: new Account() })
  const before = store.getState()
  await expect(edit(['account'], (text) => text.replace('shop', 'other'))).rejects.toThrow(
    'Cannot edit within account',
  )
  expect(store.getState()).toBe(before)
})

test('so is one of a value that has changed during a pause', async () => {
  const { store, edit } = await editing({ list: [1, 2] })
  store.retrace.pause()
  store.dispatch({ type: 'set', to: () => ({ list: [2] }) })
  await expect(edit(['list'], () => '[1]')).rejects.toThrow(/pause/)
  expect(store.getState()).toEqual({ list: [2] })
})

const withoutFirst = (text: string) => text.replace(/\{ (id: 1, )?n: 1.*?\},\s*/, '')
const rowsWith = (fields: (n: number) => object) =>
  [1, 2, 3].map((n) => ({ ...fields(n), n, secret: `s${n}` }))

test('rows are told apart by their ids, if one goes and another changes', async () => {
  const { edit } = await editing({ rows: rowsWith((id) => ({ id })) })
  const { rows } = await edit(['rows'], (text) => withoutFirst(text).replace('n: 2', 'n: 9'))
  expect(rows).toEqual([
    { id: 2, n: 9, secret: 's2' },
    { id: 3, n: 3, secret: 's3' },
  ])
})

test.each<[string, (text: string) => string]>([
  ['one row goes and another changes', (text) => withoutFirst(text).replace('n: 2', 'n: 9')],
  ['two rows change', (text) => text.replace('n: 1', 'n: 8').replace('n: 2', 'n: 9')],
  ['a row is doubled', (text) => text.replace(/\{ n: 1.*?\},/, '$& $&')],
  ['a key above a secret is renamed', (text) => text.replace('rows:', 'list:')],
  ['a function is renamed', (text) => text.replace('run:', 'walk:')],
  ['an instance is renamed', (text) => text.replace('price:', 'cost:')],
])('it is refused if %s, and the text lacks what that holds', async (_, change) => {
  const page = { rows: rowsWith(() => ({})), run() {}, price: new Money(5) }
  const { store, edit } = await editing({ page })
  await expect(edit(['page'], change)).rejects.toThrow(/cannot tell which of the app's values page/)
  expect(store.getState().page).toBe(page)
})

test('of two functions in a list, the one that the text names stays', async () => {
  const [first, second] = [function first() {}, function second() {}]
  const { edit } = await editing({ list: [first, second] })
  const { list } = await edit(['list'], (text) => text.replace(/undefined.*?,/, ''))
  expect(list).toEqual([second])
})

test('a skip before an edit takes its change from the fields beside the edited one', async () => {
  const { store, edit } = await editing({ user: { name: 'old', n: 1 } })
  store.dispatch({ type: 'set', to: ({ user }) => ({ user: { ...user, n: 2 } }) })
  await edit(['user'], (text) => text.replace('old', 'new'))
  store.retrace.skip(1)
  expect(store.getState()).toEqual({ user: { name: 'new', n: 1 } })
})

test('under a sanitizer, an edit reaches the row that was shown or is refused', async () => {
  const stateSanitizer = ({ rows, users }) => ({
    rows: rows.slice(1),
    users: users.map((user) => ({ ...user, pin: '***' })),
  })
  const state = { rows: [{ n: 1 }, { n: 2 }], users: [{ id: 1, n: 2, pin: '1234' }] }
  const { store, edit } = await editing(state, { stateSanitizer })
  const raise = (text: string) => text.replace('2', '9')
  await expect(edit(['rows'], raise)).rejects.toThrow(/rows\[0\]: a sanitizer/)
  await expect(edit(['rows', 0, 'n'], raise)).rejects.toThrow(/a sanitizer/)
  await expect(edit(['users', 0], (text) => text.replace('pin', 'code'))).rejects.toThrow(
    /a sanitizer/,
  )
  expect(store.getState()).toBe(state)
  expect((await edit(['users'], raise)).users).toEqual([{ id: 1, n: 9, pin: '1234' }])
})
