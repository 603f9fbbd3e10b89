import { describe, expect, test, vi } from 'vitest'
import { describeWarning } from '../../core/query/findings.ts'
import { uncertainEntries } from '../../core/query/late-mutations.ts'
import { parseRecording } from '../../core/recording/recording.ts'
import { collected } from '../support/collect.ts'
import { exported, holder, set, startRig, storeOf } from '../support/stores.ts'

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

describe('in a table that is too large to audit as it leaves', () => {
  const table = (from = 0) =>
    Array.from({ length: 25_000 }, (_, n) => ({ id: from + n, count: 0, secret: 'a' }))
  const load = (store, rows) => store.dispatch({ ...set((state) => ({ ...state, rows })), rows })
  const mutate = (store) => store.getState().rows[24_000].count++
  const late = { kind: 'mutation', path: ['rows', 24_000, 'count'], since: 1, past: 2 }

  function loaded(options = {}) {
    const store = storeOf(holder, options)
    load(store, table())
    store.dispatch({ type: 'tick' })
    return store
  }

  const departures = {
    'a poll replaces it': (store) => load(store, table()),
    'another response replaces it': (store) => load(store, table(50_000)),
    'it is emptied': (store) => store.dispatch(set((state) => ({ ...state, rows: [] }))),
    'its row is deleted': (store) =>
      store.dispatch(set((state) => ({ ...state, rows: state.rows.toSpliced(24_000, 1) }))),
  }

  describe.each(Object.entries(departures))('if %s', (_, depart) => {
    test('a mutation is reported once, and the state that had it is labelled', () => {
      const store = loaded()
      mutate(store)
      depart(store)
      store.dispatch({ type: 'tick' })

      expect(warningsOf(store)).toEqual([{ id: 4, ...late }])
      const { history } = exported(store)
      expect(history.entries[3].warnings).toHaveLength(1)
      expect([...uncertainEntries(history.entries)].map(({ id }) => id)).toEqual([2])
      expect(JSON.stringify(history.latest)).toBe(JSON.stringify(store.getState()))
      store.retrace.jump(2)
      expect(store.getState().rows[24_000].count).toBe(0)
      expect(exported(store).status.rebuilt).toBe('uncertain')
    })

    test('many edits of another table do not crowd that mutation out', () => {
      const store = loaded()
      store.dispatch(set((state) => ({ ...state, others: table() })))
      mutate(store)
      depart(store)
      const edit = (at) => (state) => ({ ...state, others: state.others.with(at, { id: at }) })
      for (let at = 0; at < 40; at++) store.dispatch(set(edit(at)))
      expect(warningsOf(store)).toMatchObject([{ path: late.path, past: 3 }])
    })

    test('without a mutation there is no warning', () => {
      const store = loaded()
      depart(store)
      expect(warningsOf(store)).toEqual([])
    })
  })

  test('a table that waits for its audit is let go of with its entry', async () => {
    const store = storeOf((state = {}, { rows }) => (rows ? { rows } : state), { maxMegabytes: 8 })
    const poll = () => {
      const rows = table()
      store.dispatch({ type: 'polled', rows })
      return new WeakRef(rows)
    }
    const tables = Array.from({ length: 10 }, poll)
    // No audit runs during a pause.
    store.retrace.pause(true)
    await collected(tables.slice(0, 6))
  })

  test('a mutation in the first state is reported', () => {
    const store = storeOf(holder, {}, { rows: table() })
    mutate(store)
    departures['it is emptied'](store)
    expect(warningsOf(store)).toEqual([{ id: 1, ...late, since: 0, past: 0 }])
  })

  test('a row that stays is corrected, and not taken for one that has left', () => {
    const store = loaded()
    store.getState().rows[5].count++
    mutate(store)
    departures['its row is deleted'](store)
    expect(warningsOf(store)).toEqual([
      { id: 3, kind: 'mutation', path: ['rows', 5, 'count'], since: 1 },
      { id: 3, ...late },
    ])
    expect(exported(store).history.latest.rows[5].count).toBe(1)
  })

  test('what a sanitizer leaves out gets no warning', () => {
    const store = loaded({ stateSanitizer: (state) => ({ ...state, rows: state.rows?.length }) })
    mutate(store)
    departures['it is emptied'](store)
    expect(warningsOf(store)).toEqual([])
  })

  test('the path ends at a secret', () => {
    const store = loaded({ redact: 'rows' })
    mutate(store)
    departures['it is emptied'](store)
    expect(warningsOf(store)).toEqual([{ id: 3, ...late, path: ['rows'] }])
  })

  test('the audit in the background reports it, in words that claim no more than is known', async () => {
    const rig = await startRig()
    const store = storeOf(holder, { url: rig.url }, { rows: table() })
    mutate(store)
    departures['a poll replaces it'](store)

    const recording = await rig.recording()
    const warnings = await vi.waitUntil(() => recording.history.entries[0]?.warnings, 20_000)
    expect(warnings.map(describeWarning)).toEqual([
      'A value that has left the state was mutated: rows[24000].count in the state after #0, at some point after #0',
    ])
  })
})

test('a correction with neither a patch nor a warning is refused as damaged', () => {
  const text = storeOf(holder).retrace.export()
  const n = parseRecording(text).sequence + 1
  expect(() => parseRecording(`${text}{"n":${n},"kind":"amend"}\n`)).toThrow(
    'an amend record with a patch or a warning',
  )
})
