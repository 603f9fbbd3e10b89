import { List, Record } from 'immutable'
import { expect, test } from 'vitest'
import { expectNamesakeRefused } from '../../support/namesakes.ts'
import { idsOf, storeOf } from '../../support/stores.ts'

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
