import fc from 'fast-check'
import { expect, test } from 'vitest'
import { seeded } from '../support/arbitraries.ts'
import { graphOf } from '../support/graph.ts'
import { exported, holder, idsOf, set, storeOf } from '../support/stores.ts'

const start = () => {
  const doc = {
    title: 'a',
    wide: Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`k${n}`, { n }])),
  }
  return {
    doc,
    latest: doc,
    past: [],
    left: [{ id: 1 }, { id: 2 }, { id: 3 }],
    right: [],
    byId: new Map(),
  }
}

/** Updates that share, move and copy objects, in the ways that references must survive. */
const updates = {
  edit(state, n) {
    const doc = {
      ...state.doc,
      wide: { ...state.doc.wide, [`k${n}`]: { n: n + state.past.length } },
    }
    return { ...state, doc, latest: doc, past: [...state.past.slice(-2), state.doc] }
  },
  drop({ doc: { wide, ...doc }, ...state }, n) {
    const { [`k${n}`]: _, ...rest } = wide
    return { ...state, doc: { ...doc, wide: rest } }
  },
  undo: (state) => ({
    ...state,
    doc: state.past.at(-1) ?? state.doc,
    past: state.past.slice(0, -1),
  }),
  add: (state, n) => ({ ...state, left: [{ id: n }, ...state.left] }),
  move: (state) => ({
    ...state,
    left: state.left.slice(1),
    right: [...state.left.slice(0, 1), ...state.right],
  }),
  swap: (state) => ({ ...state, left: state.right, right: state.left.toReversed() }),
  index: (state, n) => ({
    ...state,
    byId: new Map(state.left.map((row) => [row.id % (n + 1), row])),
  }),
  touch: (state, n) => ({
    ...state,
    left: state.left.map((row, at) => (at ? row : { ...row, n })),
  }),
}
const mutations = {
  push: (state, n) => (state.left.push({ id: n }), state),
  assign: (state, n) => ((state.doc.wide[`k${n}`] = { n: -1 }), { ...state }),
  remove: (state, n) => (delete state.doc.wide[`k${n}`], state),
}

function run(reducers, operations: string[], check: (store, history) => void) {
  const step = fc.tuple(fc.constantFrom(...Object.keys(reducers), ...operations), fc.nat(45))
  fc.assert(
    fc.property(fc.array(step, { maxLength: 25, size: 'max' }), (steps) => {
      const store = storeOf((state = start(), { type, n }) => reducers[type]?.(state, n) ?? state)
      for (const [type, n] of steps) {
        const ids = idsOf(store)
        const [id, other] = [ids[n % ids.length], ids[(n * 7) % ids.length]]
        if (type in reducers) store.dispatch({ type, n })
        else if (id && type === 'import') store.retrace.import(store.retrace.export())
        else if (id) store.retrace[type](id, type === 'skip' ? n % 3 > 0 : other)
      }
      store.retrace.toLatest()
      check(store, exported(store).history)
      store.retrace.close()
    }),
    seeded,
  )
}

const operations = [
  'skip',
  'reorder',
  'jump',
  'continueFromHere',
  'replay',
  'sweep',
  'commit',
  'import',
]

test('after any updates and operations, the recording has every state that the app has', () => {
  run(updates, operations, (store, history) => {
    expect(history.entries.flatMap(({ warnings = [] }) => warnings)).toEqual([])
    for (const id of [0, ...idsOf(store)])
      expect(history.stateAt(history.positionOf(id))).toEqual(store.retrace.stateAt(id))
  })
})

test("with reducers that mutate too, the recording ends at the app's real state", () => {
  run({ ...updates, ...mutations }, operations, (store, history) =>
    expect(history.latest).toEqual(store.getState()),
  )
})

test('any object of a first state is referred to, also after edits and after a commit', () => {
  const links = fc.array(fc.tuple(fc.nat(99), fc.nat(99)), { maxLength: 20 })
  fc.assert(
    fc.property(links, fc.nat(99), fc.nat(99), fc.boolean(), (pairs, edited, chosen, commits) => {
      // A chain of 100, with links across it in both directions.
      const nodes: any[] = Array.from({ length: 100 }, (_, id) => ({ id, links: [] }))
      for (const node of nodes) node.next = nodes[node.id + 1] ?? null
      for (const [from, to] of pairs) nodes[from].links.push(nodes[to])
      const store = storeOf(holder, {}, { head: nodes[0], open: nodes[edited] })
      store.dispatch(set((state) => ({ ...state, open: { ...state.open, isEdited: true } })))
      if (commits) store.retrace.commit()
      store.dispatch(set((state) => ({ ...state, chosen: nodes[chosen] })))

      const { latest } = exported(store).history as any
      const recorded = [latest.head]
      while (recorded.at(-1).next) recorded.push(recorded.at(-1).next)
      expect(recorded.indexOf(latest.chosen)).toBe(chosen)
      expect(recorded[edited].isEdited).toBeUndefined()
      expect(latest.open.links).toBe(recorded[edited].links)
      expect(recorded.map((node) => node.links.map((link) => recorded.indexOf(link)))).toEqual(
        nodes.map((node) => node.links.map(({ id }) => id)),
      )
    }),
    seeded,
  )
})

const list = () => Array.from({ length: 200 }, (_, id) => ({ id, tags: [id] }))

test.each([
  ['a list that an action brings', { data: list() }, ({ data }) => data, 3],
  ['a table that the reducer makes', {}, () => ({ ...list() }), 3],
  ['one page of a response', { pages: [list(), ...list()] }, ({ pages }) => pages[0], 3],
  ['one row of a response', { data: list() }, ({ data }) => data[7], 'tags'],
])('an action refers to a part of the state, if the whole state is %s', (_, fields, load, key) => {
  const store = storeOf((state = null, action) => (action.type === 'load' ? load(action) : state))
  store.dispatch({ type: 'load', ...fields })
  store.dispatch({ type: 'show', part: store.getState()[key] })

  const { entries, latest } = exported(store).history as any
  expect(latest).toEqual(store.getState())
  expect(entries[1].action.part).toBe(latest[key])
})

test.each([
  ['a new field', (state) => ({ ...state, picked: state.all.filter(({ id }) => id % 3) })],
  ['a field that was null', (state) => ({ ...state, shown: [...state.all] })],
  ['a new item', (state) => ({ ...state, undo: [state.all.slice(1)] })],
])('a list of old rows in %s is short to write, and shares them', (_, update) => {
  const all = Array.from({ length: 3000 }, (_, id) => ({ id }))
  const store = storeOf(holder, {}, { all, shown: null, undo: [] })
  const { length } = store.retrace.export()
  store.dispatch(set(update))

  expect(store.retrace.export().length - length).toBeLessThan(1000)
  expect(graphOf(exported(store).history.latest)).toBe(graphOf(store.getState()))
})
