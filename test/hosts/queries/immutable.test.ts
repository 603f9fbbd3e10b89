import { fromJS, List, Map as ImmutableMap, Record as ImmutableRecord } from 'immutable'
import { expect, test } from 'vitest'
import { sizeOf } from '../../../core/query/sizes.ts'
import { summaryAt } from '../../../core/query/summary.ts'
import { blamed, historyOf, linesAt } from '../../support/queries.ts'

test('Immutable.js state has the summaries, paths, blame and size of plain state', () => {
  const Cart = ImmutableRecord({ total: 0, items: List() })
  const start = ImmutableMap<string, any>({ cart: Cart(), ui: fromJS({ open: false }) })
  const states = [start]
  for (const update of [
    (it) => it.setIn(['cart', 'total'], 5),
    (it) => it.updateIn(['cart', 'items'], (items) => items.push(fromJS({ id: 'a', qty: 1 }))),
    (it) => it.updateIn(['cart', 'items'], (items) => items.unshift(fromJS({ id: 'b', qty: 1 }))),
    (it) => it.setIn(['cart', 'items', 1, 'qty'], 2).setIn(['ui', 'open'], true),
    (it) => it.set('ui', fromJS({ open: true })),
  ])
    states.push(update(states.at(-1)))
  const answers = (history) => ({
    summaries: [1, 2, 3, 4, 5].map((at) => summaryAt(history, at)),
    diffs: [1, 2, 3, 4, 5].map((at) => linesAt(history, at)),
    blame: ['cart.items[1].qty', 'cart.items.length'].map((path) => blamed(history, path)),
    size: sizeOf(history.latest),
  })
  const found = answers(historyOf(states))
  expect(found).toEqual(answers(historyOf(states.map((it) => it.toJS()))))
  expect(found.summaries[0]).toBe('cart.total')
  expect(found.blame).toEqual([
    [2, 4],
    [2, 3],
  ])
  expect(blamed(historyOf(states), 'cart.items.size')).toEqual([2, 3])
})
