// Objects that have left the state, or came in a large response, have no note of their own. The app
// may still hold them, mutate them and bring them back.

import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { seeded } from '../support/arbitraries.ts'
import { collected } from '../support/collect.ts'
import { graphOf } from '../support/graph.ts'
import { exported, idsOf, storeOf } from '../support/stores.ts'

const rowsOf = (count: number, n = 0) =>
  Array.from({ length: count }, (_, id) => ({ id, n, more: { n } }))

const initial = () => ({ doc: { part: { n: 0 } }, rows: rowsOf(3), held: null, n: 0 })

const updates = {
  editPart: (state, { n }) => ({ ...state, doc: { ...state.doc, part: { ...state.doc.part, n } } }),
  editRow: (state, { n }) => ({
    ...state,
    rows: state.rows.map((row, at) => (at === n % 3 ? { ...row, more: { ...row.more, n } } : row)),
  }),
  count: (state, { by }) => ({ ...state, n: state.n + by.n }),
  holdPart: (state) => ({ ...state, held: state.doc.part }),
  holdRow: (state, { n }) => ({ ...state, held: state.rows[n % 3] }),
  hold: (state, { value }) => ({ ...state, held: value }),
  load: (state, { rows }) => ({ ...state, rows }),
  loadCopy: (state, { rows }) => ({ ...state, rows: [...rows] }),
  editWithinNew(state, { n }) {
    const doc = { ...state.doc, n }
    return { ...state, doc, held: new Set([[...rowsOf(n % 2 ? 100 : 1), doc]]) }
  },
}
const reducer = (state = initial(), action) => updates[action.type]?.(state, action) ?? state

function objectsIn(root: unknown): Set<any> {
  const found = new Set<any>([root])
  for (const value of found)
    for (const child of value instanceof Set ? value : Object.values(value))
      if (typeof child === 'object' && child) found.add(child)
  return found
}

const steps = [
  ...['editPart', 'editPart', 'editRow', 'holdPart', 'holdRow', 'editWithinNew', 'count'],
  ...['load', 'offer', 'takeOffer', 'bringBack', 'bringBack', 'mutateGone', 'mutateGone', 'look'],
]

const numRuns = Number(process.env.MODEL_RUNS ?? 100)
const timeout = Math.max(60_000, numRuns * 500)

test('whatever the app does with old objects, each entry stays as it was', { timeout }, () => {
  const law = fc.property(
    fc.constantFrom({}, {}, { maxAge: 6 }, { maxMegabytes: 0.03 }, { maxMegabytes: 0.4 }),
    fc.array(fc.tuple(fc.constantFrom(...steps), fc.nat(1000)), { maxLength: 40, size: 'max' }),
    fc.nat(),
    fc.boolean(),
    (budget, sequence, last, replays) => {
      const store = storeOf(reducer, budget)
      const states = new Map<number, string>()
      const known = new Set<any>()
      const counting = { type: 'count', by: { n: 0 } }
      let offered = rowsOf(100)
      const dispatch = (action) => {
        store.dispatch(action)
        states.set(states.size + 1, graphOf(store.getState()))
        for (const value of [...objectsIn(store.getState())].slice(0, 12)) known.add(value)
      }
      const gone = (n: number) => {
        const present = objectsIn(store.getState())
        const all = [...known, offered[0], offered[1].more].filter((it) => !present.has(it))
        return all.filter((it) => 'n' in it).at(-1 - (n % 6))
      }
      const check = (id: number) =>
        expect(graphOf(store.retrace.stateAt(id)), `entry ${id}`).toBe(states.get(id))

      for (const [step, n] of sequence) {
        if (step === 'count') dispatch(((counting.by.n = n), counting))
        else if (step === 'load') dispatch({ type: 'load', rows: rowsOf(n % 2 ? 100 : 600, n) })
        else if (step === 'offer') dispatch({ type: 'offer', rows: (offered = rowsOf(600, n)) })
        else if (step === 'takeOffer')
          dispatch({ type: n % 2 ? 'load' : 'loadCopy', rows: offered })
        else if (step === 'bringBack') dispatch({ type: 'hold', value: gone(n) ?? null })
        else if (step === 'mutateGone') Object.assign(gone(n) ?? {}, { n: -n })
        else if (step === 'look')
          idsOf(store)
            .slice(-1 - (n % 4))
            .slice(0, 1)
            .forEach(check)
        else dispatch({ type: step, n })
      }

      if (replays) {
        // An action that holds an old object shares it with no state that is made anew.
        const before = structuredClone(store.getState())
        expect(store.retrace.replay().changed).toEqual([])
        expect(store.getState()).toEqual(before)
      } else {
        const { history } = exported(store)
        for (const id of idsOf(store).toReversed()) {
          check(id)
          expect(graphOf(history.stateAt(history.positionOf(id))), `${id}`).toBe(states.get(id))
        }
      }
      // The audit still knows every object of the state.
      const present = [...objectsIn(store.getState())].filter((it) => 'n' in it)
      present[last % present.length].n = 'mutated'
      expect(graphOf(exported(store).history.latest)).toBe(graphOf(store.getState()))
      store.retrace.close()
    },
  )
  fc.assert(law, { ...seeded, numRuns })
})

test('a response goes with its folded entry, though the state keeps one of its rows', async () => {
  const store = storeOf(reducer, { maxMegabytes: 8 })
  const load = (n: number) => store.dispatch({ type: 'load', rows: rowsOf(3000, n) })
  load(0)
  const other = new WeakRef(store.getState().rows[500])
  store.dispatch({ type: 'holdRow', n: 1 })
  for (let n = 1; n < 8; n++) load(n)
  await collected([other])

  store.getState().held.more.n = 'mutated'
  expect(exported(store).history.latest).toMatchObject({ held: { id: 1, more: { n: 'mutated' } } })
})

test('the rows of a folded entry go, though an edit put each of them in the state', async () => {
  const byId = (state = { rows: {} }, { rows }) =>
    rows ? { rows: Object.fromEntries(rows.map((row) => [`${row.n} ${row.id}`, row])) } : state
  const store = storeOf(byId, { maxMegabytes: 8 })
  store.dispatch({ type: 'load', rows: rowsOf(1000) })
  const row = new WeakRef(store.getState().rows['0 500'])
  for (let n = 1; n < 16; n++) store.dispatch({ type: 'load', rows: rowsOf(1000, n) })
  await collected([row])
})

test.each([
  ['stays whole', 'editPart'],
  ['is edited', 'editRow'],
])('a large response that %s is still watched after its entry is folded', (_, type) => {
  const store = storeOf(reducer, { maxMegabytes: 16 })
  store.dispatch({ type: 'load', rows: rowsOf(10_000) })
  store.dispatch({ type, n: 1 })
  for (let n = 0; n < 12; n++) store.dispatch({ type: 'offer', rows: rowsOf(3000, n) })
  expect(idsOf(store)).not.toContain(3)

  store.dispatch({ type: 'hold', value: store.getState().rows[7000].more })
  store.getState().rows[9000].more.n = 'mutated'
  const { rows, held }: any = exported(store).history.latest
  expect(rows[9000].more.n).toBe('mutated')
  expect(held).toBe(rows[7000].more)
})

test('a mutation under a symbol key of a large response is undone for a jump', () => {
  const TAG = Symbol('tag')
  const rows: any[] = rowsOf(3000).map((row) => ({ ...row, [TAG]: { n: 0 } }))
  const store = storeOf(reducer)
  store.dispatch({ type: 'load', rows })
  store.dispatch({ type: 'load', rows: [] })
  rows[5][TAG].n = 1
  store.retrace.jump(1)
  expect(store.getState().rows[5][TAG]).toEqual({ n: 0 })
})

test('a large response is recorded by its fields, not by a hidden `toJSON`', () => {
  const rows = rowsOf(100)
  Object.defineProperty(rows[5], 'toJSON', { value: () => 'something else' })
  const store = storeOf(reducer)
  store.dispatch({ type: 'load', rows })
  expect(exported(store).history.latest).toMatchObject({ rows: rowsOf(100) })
})

test('an object that was replaced in one of its two places is still watched in the other', () => {
  const store = storeOf(reducer)
  for (const type of ['editPart', 'holdPart', 'editPart'])
    store.dispatch({ type, n: idsOf(store).length })
  store.getState().held.n = 'mutated'
  expect(exported(store).history.latest).toMatchObject({ held: { n: 'mutated' } })
})

test('a response that is mutated between two dispatches is replayed as it was at each', () => {
  const store = storeOf((seen = [], { rows }) => (rows ? [...seen, rows[5].more.n] : seen))
  const rows = rowsOf(3000)
  for (const n of [1, 2]) {
    rows[5].more.n = n
    store.dispatch({ type: 'offer', rows: [...rows] })
  }
  expect(store.retrace.replay().changed).toEqual([])
  expect(store.getState()).toEqual([1, 2])
})

test.each([5, 100, 3000])(
  'a list of %i that comes back beside its successor hides no row',
  (size) => {
    const store = storeOf((state = {}, { type, ...fields }) => ({ ...state, ...fields }))
    const [big, small] = [rowsOf(size), rowsOf(4, 1)]
    for (const fields of [{ b: big }, { b: small.slice(1) }, { a: big }, { c: small[3] }])
      store.dispatch({ type: 'set', ...fields })
    expect(graphOf(exported(store).history.latest)).toBe(graphOf(store.getState()))
  },
)

test.each([
  ['as it is', (rows) => rows],
  ['frozen', (rows) => Object.freeze(rows.map(Object.freeze))],
])('a payload that its reducer mutates and keeps %s is recorded as dispatched', (_, keep) => {
  const store = storeOf((state = [], { rows }) => {
    for (const row of rows?.reverse() ?? []) row.n += row.id
    return rows ? keep(rows) : state
  })
  store.dispatch({ type: 'load', rows: rowsOf(3) })
  const result = rowsOf(3, 0)
    .map((row) => ({ ...row, n: row.id }))
    .reverse()
  for (let time = 0; time < 2; time++) {
    const { history } = exported(store)
    expect(history.entries[0].action.rows).toEqual(rowsOf(3))
    expect(history.latest).toEqual(result)
    expect(store.retrace.replay().changed).toEqual([])
    expect(store.getState()).toEqual(result)
  }
})

test.each([
  ['each row', (rows) => rows],
  ['one row', (rows) => [rows[2]]],
])('a reducer that mutates %s of a large payload does not do so twice', (_, pick) => {
  const reduce = (state = [], { rows }) => {
    for (const row of rows ? pick(rows) : []) row.n += 10
    return rows ?? state
  }
  const store = storeOf(reduce)
  store.dispatch({ type: 'load', rows: rowsOf(3000) })
  const expected = reduce([], { rows: rowsOf(3000) })
  for (let time = 0; time < 2; time++) {
    expect(store.retrace.replay().changed).toEqual([])
    expect(store.getState()).toEqual(expected)
    expect(exported(store).history.latest).toEqual(expected)
  }

  store.dispatch({ type: 'load', rows: rowsOf(3000) })
  expect(exported(store).history.entries[1].action.rows).toEqual(rowsOf(3000))
})

test('a large payload that its reducer only sorts is recorded as dispatched, and run again', () => {
  const store = storeOf((state = [], { rows }) => rows?.reverse() ?? state)
  store.dispatch({ type: 'load', rows: rowsOf(3000) })
  expect(exported(store).history.entries[0].action.rows).toEqual(rowsOf(3000))
  store.replaceReducer((state = [], { rows }) => rows?.reverse().slice(1) ?? state)
  store.retrace.replay()
  expect(store.getState()).toEqual(rowsOf(3000).reverse().slice(1))
})

describe('a payload in short lists', () => {
  const pagesOf = (count, size) => Array.from({ length: count }, () => ({ rows: rowsOf(size) }))
  const reducerOf =
    (pick) =>
    (state = [], { pages }) => {
      for (const row of pick(pages?.flatMap(({ rows }) => rows) ?? [])) row.n += 10
      return pages ?? state
    }

  test.each([
    ['each row', (rows) => rows],
    ['one row', (rows) => rows.slice(77, 78)],
  ])('is not mutated twice by a reducer that writes to %s', (_, pick) => {
    const store = storeOf(reducerOf(pick))
    store.dispatch({ type: 'load', pages: pagesOf(100, 50) })
    const expected = reducerOf(pick)([], { pages: pagesOf(100, 50) })
    expect(store.retrace.replay().changed).toEqual([])
    expect(store.getState()).toEqual(expected)

    store.dispatch({ type: 'load', pages: pagesOf(100, 50) })
    expect(exported(store).history.entries[1].action.pages).toEqual(pagesOf(100, 50))
  })

  test.each([
    ['alike', () => pagesOf(20, 20)],
    ['long only at the start', () => [...pagesOf(1, 300), ...pagesOf(40, 1)]],
  ])('is recorded as dispatched if it is small, and its lists are %s', (_, makePages) => {
    const store = storeOf(reducerOf((rows) => rows.slice(77, 78)))
    store.dispatch({ type: 'load', pages: makePages() })
    expect(exported(store).history.entries[0].action.pages).toEqual(makePages())
  })
})
