import { List, Map, OrderedMap, Record } from 'immutable'
import { expect, test } from 'vitest'
import { encode } from '../../../core/values/encode.ts'
import { expectNamesakeRefused } from '../../support/namesakes.ts'
import { exported, idsOf, storeOf } from '../../support/stores.ts'

test.each([
  ['without a name', Record({ status: 'draft' }), Record({ status: 'sent' })],
  ['of one name', Record({ n: 0 }, 'Mail'), Record({ n: 1 }, 'Mail')],
])('a folded jump does not take one Record type for another, %s', (_, first, later) =>
  expectNamesakeRefused(first, later),
)

test('a long list counts toward the budget by what an edit does not share', () => {
  const first = List(Array(20_000).keys())
  const store = storeOf((list = first, { n }) => (n ? list.set(n, -n) : list), { maxMegabytes: 4 })
  for (let n = 1; n <= 100; n++) store.dispatch({ type: 'edit', n })
  expect(idsOf(store)).toHaveLength(100)
})

test('a wide map of plain rows counts toward the budget by its copy', () => {
  const first = Map(Array.from({ length: 2000 }, (_, id) => [id, { id }]))
  const store = storeOf((map = first, { n }) => (n ? map.set(n, {}) : map), { maxMegabytes: 4 })
  for (let n = 1; n <= 60; n++) store.dispatch({ type: 'edit', n })
  expect(idsOf(store)).toHaveLength(60)
})

test.each([
  ['list', List],
  ['map', (rows) => OrderedMap(rows.entries())],
])('an action that brings a changed %s writes the change', (_, collectionOf) => {
  const first = collectionOf(Array.from({ length: 2000 }, (_, id) => ({ id })))
  const store = storeOf((state = first, { payload }) => payload ?? state)
  const { length } = store.retrace.export()
  store.dispatch({ type: 'set', payload: first.set(7, { id: 'new' }) })

  expect(store.retrace.export().length - length).toBeLessThan(400)
  expect(encode(exported(store).history.latest)).toBe(encode(store.getState()))
})
