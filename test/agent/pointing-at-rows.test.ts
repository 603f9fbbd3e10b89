// An action that holds a row of a large table costs no pass over that table.
import { expect, test, vi } from 'vitest'
import { exported, storeOf } from '../support/stores.ts'

const tableOf = (count: number) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`row${n}`, Object.freeze({ n })]))

const selection = (state, { row, key }) =>
  row || key ? Object.freeze({ ...state, chosen: row ?? state.table[key] }) : state

/** A frozen table that counts how often it is listed. */
function countedTable() {
  const counter = { listings: 0 }
  const ownKeys = (target) => (counter.listings++, Reflect.ownKeys(target))
  return { counter, table: new Proxy(Object.freeze(tableOf(2000)), { ownKeys }) }
}

test.each([
  ['the action holds', (table, key) => ({ type: 'chosen', row: table[key] })],
  ['the reducer picks', (_, key) => ({ type: 'chosen', key })],
])('a frozen table is not listed again for each row that %s', (_, actionOf) => {
  const { counter, table } = countedTable()
  const store = storeOf(selection, {}, Object.freeze({ table }))
  store.dispatch(actionOf(table, 'row1'))
  counter.listings = 0
  for (const key of ['row700', 'row3', 'row1999']) store.dispatch(actionOf(table, key))

  expect(counter.listings).toBe(0)
  const latest: any = exported(store).history.latest
  expect(latest.chosen).toBe(latest.table.row1999)
})

test('a Map that is frozen in name only is read as it is now', () => {
  const table = Object.freeze(new Map(Object.entries(tableOf(2000))))
  const store = storeOf(selection, {}, Object.freeze({ table }))
  store.dispatch({ type: 'chosen', row: table.get('row1') })
  table.set('moved', table.get('row5')!).delete('row5')
  store.dispatch({ type: 'chosen', row: table.get('moved') })

  const latest: any = exported(store).history.latest
  expect(latest.table.has('row5')).toBe(false)
  expect(latest.chosen).toBe(latest.table.get('moved'))
})

test('the keys of a table are not tested for secrets again for each row', () => {
  const table = tableOf(2000)
  const store = storeOf(selection, { redact: [/^row7$/] }, { table })
  store.dispatch({ type: 'chosen', row: table.row1 })
  const search = vi.spyOn(String.prototype, 'search')
  store.dispatch({ type: 'chosen', row: table.row700 })
  const searches = search.mock.calls.length
  search.mockRestore()

  expect(searches).toBeGreaterThan(0)
  expect(searches).toBeLessThan(100)
  const latest: any = exported(store).history.latest
  expect(latest.chosen).toBe(latest.table.row700)
  expect(String(latest.table.row7)).toContain('redacted')
})
