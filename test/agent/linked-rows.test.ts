import { describe, expect, test } from 'vitest'
import { makePatch } from '../../core/patch/make-patch.ts'
import { isEqual } from '../../core/values/equal.ts'
import { graphOf } from '../support/graph.ts'
import { exported, holder, set, storeOf } from '../support/stores.ts'

const COUNT = 300

const links = {
  'a tree': (rows) =>
    rows.slice(1).forEach((row) => (row.parent = rows[row.id >> 3]).kids.push(row)),
  'orders of a few customers': (rows) => {
    const customers = [0, 1, 2].map((id) => ({ id, orders: new Set() }))
    for (const row of rows) (row.customer = customers[row.id % 3]).orders.add(row)
  },
  'a ring': (rows) => rows.forEach((row) => (row.next = rows[(row.id + 1) % rows.length])),
  'rows that hold themselves and their list': (rows) =>
    rows.forEach((row) => Object.assign(row, { self: row, list: rows })),
}

function linked(link, make = (id): any => ({ id, count: 1, kids: [] }), length = COUNT) {
  const rows = Array.from({ length }, (_, id) => make(id))
  link(rows)
  return rows
}

describe.each(Object.entries(links))('in %s', (_, link) => {
  test.each([
    ['by a reducer', (store, mutate) => store.dispatch(set((state) => (mutate(), { ...state })))],
    ['between actions', (_store, mutate) => mutate()],
  ])('a mutation %s is named by its own path alone', (_, run) => {
    const store = storeOf(holder)
    const rows = linked(link)
    store.dispatch({ ...set(() => ({ rows })), rows })
    store.dispatch({ type: 'tick' })
    run(store, () => (rows[295].count = 2))

    const { entries, latest } = exported(store).history
    const paths = entries.flatMap(({ warnings = [] }) => warnings.map(({ path }) => path))
    expect(paths).toEqual([['rows', 295, 'count']])
    expect(graphOf(latest)).toBe(graphOf(store.getState()))
  })

  test.each([
    ['are equal', 1],
    ['differ in one row', 2],
  ])('a patch between copies that %s reads each row a few times only', (_, count) => {
    let reads = 0
    const copy = (changed) =>
      linked(link, (id) => ({
        id,
        get count() {
          reads++
          return id === 150 ? changed : 1
        },
        kids: [],
      }))
    const patch = makePatch(copy(1), copy(count), { isEqual })
    expect(!!patch).toBe(count === 2)
    expect(reads / COUNT).toBeLessThan(30)
  })

  test('a replay after a mutation reads each row about as often as in a list a third as long', () => {
    const readsPerRow = (length) => {
      let reads = 0
      const make = (id) => ({
        get id() {
          reads++
          return id
        },
        kids: [],
      })
      const rows = linked(link, make, length)
      const store = storeOf(holder, {}, { count: 0 })
      store.dispatch(set((state) => (state.count++, state)))
      store.dispatch({ ...set(() => ({ rows })), rows })
      store.dispatch({ type: 'selected', rows: rows.slice(1) })
      reads = 0
      store.retrace.replay()
      return reads / length
    }
    expect(readsPerRow(3 * COUNT) / readsPerRow(COUNT)).toBeLessThan(1.5)
  })
})
