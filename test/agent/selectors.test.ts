import { describe, expect, test } from 'vitest'
import { collect } from '../../core/query/collector.ts'
import { Problems } from '../../core/query/problems.ts'
import { exported, holder, set, storeOf } from '../support/stores.ts'

const firstState = () => ({
  shop: { rows: Array.from({ length: 2000 }, (_, id) => ({ id, count: 0, token: 'swordfish' })) },
})
const countUp = (at: number) =>
  set(({ shop: { rows } }) => ({
    shop: { rows: rows.with(at, { ...rows[at], count: rows[at].count + 1 }) },
  }))

const cases = Object.entries({
  'a list': (state) => state.shop.rows,
  'a list within an object of its own': (state) => ({ rows: state.shop.rows, count: 1 }),
  'a branch, and the list in it': (state) => [state.shop, state.shop.rows],
  'the state': (state) => state,
})

describe.each(cases)('a selector that gives %s', (_, selector) => {
  test.each([
    ['no other option', {}],
    ['redact', { redact: 'token' }],
    ['a sanitizer', { stateSanitizer: (state) => ({ ...state }) }],
  ])('adds little to the edit of a row, with %s', (_, options) => {
    const store = storeOf(holder, { ...options, selectors: { watched: selector } }, firstState())
    const { length } = store.retrace.export()
    const states = [3, 4, 3].map((at) => (store.dispatch(countUp(at)), store.getState()))

    const text = store.retrace.export()
    expect((text.length - length) / states.length).toBeLessThan(600)
    expect(text.includes('swordfish')).toBe(!('redact' in options))
    const { history } = exported(store)
    for (const [index, state] of states.entries()) {
      const recorded = history.stateAt(index + 1)
      expect(history.entries[index].selectors.watched).toEqual(selector(recorded))
      expect(recorded.shop.rows.map((row) => row.count)).toEqual(
        state.shop.rows.map((row) => row.count),
      )
      expect(store.retrace.stateAt(index + 1)).toBe(state)
    }
  })
})

test('a selector that gives a list changes nothing in the problems of a run', () => {
  const problemsWith = (selectors) => {
    const { shop } = firstState()
    const store = storeOf(
      holder,
      { selectors },
      { shop: { rows: [new Date(0), { at: new Date(0), count: 0 }, ...shop.rows] } },
    )
    store.dispatch(set(({ shop }) => ({ shop: { rows: [{ id: 'new' }, ...shop.rows] } })))
    store.dispatch(countUp(2))
    store.dispatch(set(({ shop }) => ({ shop: { rows: [...shop.rows] } })))
    store.dispatch(set(({ shop }) => ({ shop: { rows: [...shop.rows, { count: NaN }] } })))
    const recording = exported(store)
    const problems = collect(recording.history, new Problems(recording)).all
    return problems
      .filter(({ kind }) => kind !== 'slow')
      .map(({ entry, title, count }) => [entry?.id, title, count])
  }
  const problems = problemsWith({})
  expect(problems).toHaveLength(2)
  expect(problemsWith({ rows: (state) => state.shop.rows })).toEqual(problems)
})
