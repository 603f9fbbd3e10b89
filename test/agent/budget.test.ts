// What the agent keeps alive stays within `maxMegabytes`, by whichever way it came to hold it.

import { describe, expect, test } from 'vitest'
import { collected, liveBytes } from '../support/collect.ts'
import { exported, idsOf, storeOf } from '../support/stores.ts'

const maxMegabytes = 4
/** How many things of a size the budget has room for. */
const fitting = (bytes: number) => Math.floor((maxMegabytes * 2 ** 20) / bytes)

const listOf = (length: number, item: (at: number) => unknown) =>
  Array.from({ length }, (_, at) => item(at))

/** An item of a list takes at least this. */
const ITEM_BYTES = 8

function lists(state = { list: listOf(10_000, (id) => id), shown: null }, { type, n }) {
  if (type === 'fail') throw Object.assign(new Error('no'), { list: state.list })
  if (type === 'show') return { ...state, shown: n }
  return type === 'edit' ? { ...state, list: state.list.with(n, -n) } : state
}

describe('an edited list is not kept beyond the budget', () => {
  test.each([
    ['by an error that holds it', 'fail', { shouldCatchErrors: true }],
    [
      'by a selector that gives it',
      'show',
      { selectors: { shown: ({ list, shown }) => (shown === null ? null : list) } },
    ],
  ])('%s', async (_, type, options) => {
    const store = storeOf(lists, { maxMegabytes, ...options })
    const made: WeakRef<object>[] = []
    for (let n = 1; n < 300; n++) {
      store.dispatch({ type: 'show', n: null })
      store.dispatch({ type: 'edit', n })
      store.dispatch({ type, n })
      made.push(new WeakRef(store.getState().list))
    }
    await collected(made, fitting(10_000 * ITEM_BYTES))
  })

  test('by a state of a flood, in which it was not the list that changed', async () => {
    const first = listOf(100, () => listOf(1000, (id) => id))
    const reducer = (state = first, { type, n }) =>
      type === 'edit' ? state.with(n % 100, state[n % 100].with(0, n)) : state
    const store = storeOf(reducer, { maxMegabytes })
    const made: WeakRef<object>[] = []
    for (let n = 0; n < 8000; n++) {
      store.dispatch({ type: 'edit', n })
      made.push(new WeakRef(store.getState()[n % 100]))
    }
    // The oldest and the latest state are kept in any case.
    await collected(made, fitting(1000 * ITEM_BYTES) + 2 * 100)
  })
})

describe('what the recording has less of than the app counts in full', () => {
  const text = (n: number, filler = 'x') => Buffer.alloc(200_000, `${n}${filler}`).toString()
  const withoutPayload = { actionSanitizer: ({ type }) => ({ type }) }

  test.each([
    ['a redacted text', (n) => ({ token: text(n) }), { redact: ['token'] }],
    ['a text that a sanitizer takes out', (n) => ({ image: text(n) }), withoutPayload],
    ['the buffer behind a short view', (n) => new Uint8Array(200_000).fill(n).subarray(0, 8), {}],
  ])('%s', async (_, payloadOf, options) => {
    const store = storeOf((state = 0) => state, { maxMegabytes, ...options })
    const made = listOf(100, (n) => {
      const payload = payloadOf(n)
      store.dispatch({ type: 'offer', payload })
      return new WeakRef(payload)
    })
    await collected(made as WeakRef<object>[], fitting(200_000))
  })

  test.each([
    ['a list', listOf(5000, (id) => ({ id })), (list, n) => list.with(n, { id: -n })],
    ['a table', { ...listOf(5000, (id) => ({ id })) }, (table, n) => ({ ...table, [`n${n}`]: {} })],
    ['a Set', new Set(listOf(5000, String)), (set, n) => new Set(set).add(n)],
    ['a text', text(0), (old, n) => Buffer.from(`${n}${old}`).toString()],
  ])('a changed copy of %s', (_, first, next) => {
    const store = storeOf((state = first, { payload }) => payload ?? state, { maxMegabytes })
    store.retrace.export()
    const before = liveBytes()
    for (let n = 1; n < 150; n++)
      store.dispatch({ type: 'set', payload: next(store.getState(), n) })
    expect(liveBytes() - before).toBeLessThan(1.5 * maxMegabytes * 2 ** 20)
  })

  test('the objects within values that are recorded whole', () => {
    class Moment {
      parts = [[], [], [], {}, new Date(0)]
      toJSON = () => 'noon'
    }
    const store = storeOf((state = 0) => state, { maxMegabytes })
    const before = liveBytes()
    for (let n = 1; n < 150; n++)
      store.dispatch({ type: 'offer', payload: listOf(50, () => new Moment()) })
    expect(liveBytes() - before).toBeLessThan(1.5 * maxMegabytes * 2 ** 20)
  })

  test('a text that is all of the state', () => {
    const store = storeOf((state = text(0)) => `${state}.`, { maxMegabytes })
    for (let n = 1; n < 100; n++) store.dispatch({ type: 'append' })
    expect(idsOf(store).length).toBeLessThanOrEqual(fitting(200_000))
  })

  test('a secret that a reducer makes', () => {
    const reducer = (state = { token: '' }, { n }) => (n ? { token: text(n) } : state)
    const store = storeOf(reducer, { maxMegabytes, redact: ['token'] })
    for (let n = 1; n < 100; n++) store.dispatch({ type: 'renew', n })
    expect(idsOf(store).length).toBeLessThanOrEqual(fitting(200_000))
  })

  test.each([1, 200])('a text of two bytes a character, among %i values', (length) => {
    const store = storeOf((state = 0) => state, { maxMegabytes })
    for (let n = 1; n < 100; n++)
      store.dispatch({ type: 'offer', payload: listOf(length, (at) => at || '€'.repeat(50_000)) })
    // The app has the text, and so has the transcript.
    expect(idsOf(store).length).toBeLessThanOrEqual(fitting(2 * 2 * 50_000))
  })
})

describe('a pause', () => {
  const counter = (count = 0, { type }) => (type.startsWith('@@') ? count : count + 1)

  test.each([
    ['rows', () => listOf(2000, (id) => ({ id }))],
    ['frozen rows', () => Object.freeze(listOf(2000, (id) => Object.freeze({ id })))],
    ['a long text', (n) => [String(n).repeat(2000 * 32)]],
    ['a buffer', () => new Uint8Array(2000 * 32)],
  ])('lets go of actions with %s once they weigh too much', async (_, payloadOf) => {
    const store = storeOf(counter, { maxMegabytes })
    store.dispatch({ type: 'before' })
    store.retrace.pause(true)
    const made = listOf(200, (n) => {
      const payload = payloadOf(n)
      store.dispatch({ type: 'during', payload })
      return new WeakRef(payload)
    })
    await collected(made as WeakRef<object>[], fitting(2000 * 32))

    store.retrace.pause(false)
    expect(() => store.retrace.skip(1)).toThrow(/entry 2/i)
    expect(store.getState()).toBe(201)
  })

  test('counts the actions that it keeps, after it has ended', async () => {
    const store = storeOf(counter, { maxMegabytes })
    const made = listOf(200, (n) => {
      const payload = [String(n).repeat(100_000)]
      store.retrace.pause(true)
      store.dispatch({ type: 'during', payload })
      store.retrace.pause(false)
      return new WeakRef(payload)
    })
    await collected(made as WeakRef<object>[], fitting(100_000))
  })
})

describe('a list whose items are all new', () => {
  const seriesOf = (n: number) => listOf(5000, (at) => (at % 100 ? Math.sin(n * 5000 + at) : null))

  test('is written as plain numbers, and one that has only shifted as that shift', () => {
    const reducer = (series = seriesOf(0), { type }) =>
      type === 'new' ? seriesOf(1) : type === 'shift' ? [...series.slice(1), 2] : series
    const store = storeOf(reducer)
    for (const type of ['new', 'shift']) store.dispatch({ type })
    const [anew, shifted] = store.retrace.export().split('\n').slice(2)
    expect(anew).toContain(JSON.stringify(seriesOf(1)))
    expect(shifted.length).toBeLessThan(1000)
    expect(exported(store).history.latest).toEqual(store.getState())
    expect(store.retrace.stateAt(1)).toEqual(seriesOf(1))
  })

  test('has the steps of its edit counted', () => {
    const reducer = (flags = [], { type, n }) =>
      type === 'new' ? listOf(5000, (at) => (at % 2 ? n : false)) : flags
    const store = storeOf(reducer, { maxMegabytes: 16 })
    const before = liveBytes()
    for (let n = 0; n < 200; n++) store.dispatch({ type: 'new', n })
    expect(liveBytes() - before).toBeLessThan(16 * 2 ** 20)
  })
})
