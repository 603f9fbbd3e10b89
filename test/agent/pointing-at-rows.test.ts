// An action that holds a row of a large table costs no pass over that table.
import { expect, test } from 'vitest'
import { countCalls } from '../support/count-calls.ts'
import { exported, holder, lastEntry, set, storeOf } from '../support/stores.ts'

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
  const searches = countCalls(String.prototype, 'search', () =>
    store.dispatch({ type: 'chosen', row: table.row700 }),
  )

  expect(searches).toBeGreaterThan(0)
  expect(searches).toBeLessThan(100)
  const latest: any = exported(store).history.latest
  expect(latest.chosen).toBe(latest.table.row700)
  expect(String(latest.table.row7)).toContain('redacted')
})

const taggedRows = (count: number) =>
  Array.from({ length: count }, (_, id) => Object.freeze({ id, tags: Object.freeze([id]) }))

test.each([
  ['is selected and edited', (state) => ({ ...state, chosen: { ...state.chosen, isOpen: true } })],
  ['has moved a little', (state) => ({ ...state, rows: [{ id: -1 }, ...state.rows] })],
])('a part of a row that %s is found with no look at the other rows', (_, change) => {
  const rows = Object.freeze(taggedRows(20_000))
  const store = storeOf(holder, {}, { rows })
  const row = rows[9000]
  store.dispatch(set((state) => ({ ...state, chosen: row })))
  store.dispatch(set(change))
  store.dispatch(set(({ rows }) => ({ rows })))
  store.dispatch({ type: 'idle' })
  const lookUps = countCalls(WeakMap.prototype, 'get', () =>
    store.dispatch({ type: 'updated', row: { ...row, done: true } }),
  )

  expect(lookUps).toBeLessThan(10_000)
  const { history } = exported(store)
  const { tags } = (history.latest as any).rows.find(({ id }) => id === row.id)
  expect((history.entries.at(-1)!.action as any).row.tags).toBe(tags)
})

test('the parts of many rows are found after a shuffle', () => {
  const rows = taggedRows(500)
  const store = storeOf(holder, {}, { rows })
  store.dispatch(set(() => ({ rows: rows.map((_, at) => rows[(at * 37) % rows.length]) })))
  store.dispatch({ type: 'tagged', parts: rows.slice(0, 20).map(({ tags }) => tags) })

  const { held } = lastEntry(store)
  expect(held.map(({ path }) => path)).toEqual(
    rows.slice(0, 20).map((row) => ['rows', store.getState().rows.indexOf(row), 'tags']),
  )
})
