import fc from 'fast-check'
import { List, Map, OrderedMap, Record } from 'immutable'
import { expect, test } from 'vitest'
import { encode } from '../../../core/values/encode.ts'
import { seeded } from '../../support/arbitraries.ts'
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

const changes = {
  edit: (it, n) => it.set(n % 100, { n }),
  zero: (it, n) => it.remove(3).set(3, n % 2 ? 0 : -0),
  add: (it, n) => it.set(List.isList(it) ? it.size : -n, { n }),
  remove: (it, n) => it.remove(n % 100),
  slide: (it, n) => (List.isList(it) ? it.shift().push({ n }) : it.rest()),
  reverse: (it) => it.reverse(),
  copy: (it) => it.map((row) => row),
}

const wideCollections = Object.entries({
  List: (rows) => List(rows),
  Map: (rows) => Map(rows.entries()),
  OrderedMap: (rows) => OrderedMap(rows.entries()),
})

function importedRun(collectionOf, actions) {
  const first = collectionOf(Array.from({ length: 300 }, (_, id) => ({ id })))
  const reducer = (state = { a: first, b: first.reverse() }, { type, n }) => {
    const key = n % 3 ? 'a' : 'b'
    return changes[type] ? { ...state, [key]: changes[type](state[key], n) } : state
  }
  const [recorded, store] = [storeOf(reducer), storeOf(reducer)]
  const states = actions.map(([type, n]) => (recorded.dispatch({ type, n }), recorded.getState()))
  store.retrace.import(recorded.retrace.export())
  return { states, imported: idsOf(store).map((id) => store.retrace.stateAt(id)) }
}

test.each(wideCollections)('an import gives each version of a wide %s', (_, collectionOf) => {
  const action = fc.tuple(fc.constantFrom(...Object.keys(changes)), fc.nat(1000))
  const law = fc.property(fc.array(action, { minLength: 5, maxLength: 15 }), (actions) => {
    const { states, imported } = importedRun(collectionOf, actions)
    // A plain Map has its keys in an order of its own.
    const sorted = (it) =>
      OrderedMap.isOrderedMap(it) || List.isList(it) ? it : it.sortBy((_, key) => key)
    const textOf = ({ a, b }) => encode([a.constructor.name, sorted(a).toJS(), [...sorted(b)]])
    expect(imported.map(textOf)).toEqual(states.map(textOf))
  })
  fc.assert(law, { ...seeded, numRuns: 30 })
})

test("the versions of an imported collection share their nodes, as the app's own do", () => {
  const { imported } = importedRun(List, [
    ['edit', 1],
    ['edit', 2],
    ['slide', 4],
  ])
  const nodes = imported.map(({ a }) => a._root.array[5])
  expect([...new Set(nodes)]).toEqual([expect.any(Object)])
})
