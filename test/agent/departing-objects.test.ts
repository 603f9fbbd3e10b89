import { expect, test } from 'vitest'
import { exported, holder, set, storeOf } from '../support/stores.ts'

// Too large for an audit after each action.
const largeState = () => ({
  rows: Array.from({ length: 3000 }, (_, id) => ({ id, count: 0 })),
  byName: { first: { tags: ['a'] }, second: { tags: ['b'] } },
})
const warningsOf = (store) =>
  exported(store).history.entries.flatMap(({ id, warnings = [] }) =>
    warnings.map((warning) => ({ id, ...warning })),
  )

const countUp = (state) => state.rows[7].count++
const addTag = (state) => state.byName.first.tags.push('c')
const cases = [
  [
    'a row that is replaced',
    countUp,
    ({ rows }) => ({ rows: rows.with(7, { ...rows[7], done: true }) }),
    ['rows', 7, 'count'],
  ],
  [
    'a row that is deleted',
    countUp,
    ({ rows }) => ({ rows: rows.filter(({ id }) => id !== 7) }),
    ['rows', 7, 'count'],
  ],
  ['a row whose list is emptied', countUp, () => ({ rows: [] }), ['rows', 7, 'count']],
  [
    'a list within a field that is removed',
    addTag,
    ({ byName: { second } }) => ({ byName: { second } }),
    ['byName', 'first', 'tags'],
  ],
]

test.each(cases)('in a large state, a mutation of %s next is reported', (_, mutate, next, path) => {
  const store = storeOf(holder, {}, largeState())
  store.dispatch(set((state) => (mutate(state), state)))
  store.dispatch(set((state) => ({ ...state, ...next(state) })))
  expect(warningsOf(store)).toEqual([{ id: 2, kind: 'mutation', path, since: 0 }])
  expect(exported(store).history.latest).toEqual(store.getState())
})

test.each(cases)('without a mutation, %s gets no warning', (_, __, next) => {
  const store = storeOf(holder, {}, largeState())
  store.dispatch(set((state) => ({ ...state, ...next(state) })))
  expect(warningsOf(store)).toEqual([])
})

test('a row that one reducer both mutates and deletes is reported', () => {
  const store = storeOf(holder, {}, largeState())
  store.dispatch(set((state) => (countUp(state), { ...state, rows: state.rows.slice(8) })))
  expect(warningsOf(store)).toEqual([{ id: 1, kind: 'mutation', path: ['rows', 7, 'count'] }])
})
