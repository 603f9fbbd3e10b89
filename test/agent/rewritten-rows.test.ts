import fc from 'fast-check'
import { expect, test } from 'vitest'
import { seeded } from '../support/arbitraries.ts'
import { graphOf } from '../support/graph.ts'
import { exported, holder, idsOf, set, storeOf } from '../support/stores.ts'

const listOf = (length: number, item) => Array.from({ length }, (_, at) => item(at))

/** Whether the table that a reducer makes is in the record as plain JSON. */
function isWrittenWhole(tableAt: (step: number) => unknown) {
  const store = storeOf(holder, {}, { table: tableAt(1) })
  store.dispatch(set(() => ({ table: tableAt(2) })))
  expect(exported(store).history.latest).toEqual({ table: tableAt(2) })
  return store.retrace.export().includes(JSON.stringify(tableAt(2)))
}

test.each([
  ['points', (n) => listOf(500, (x) => ({ x, y: x / n }))],
  ['a grid', (n) => listOf(500, (y) => [y, n, n])],
  ['a longer list', (n) => listOf(400 * n, (at) => ({ position: [at / n, n], index: at * n }))],
  ['prices by name', (n) => ({ ...listOf(500, (id) => ({ id, bid: id / n, ask: id * n })) })],
])('rows that a reducer has worked out anew are written whole: %s', (_, tableAt) => {
  expect(isWrittenWhole(tableAt)).toBe(true)
})

const tags = ['kept']

test.each([
  ['little of each has changed', (n) => listOf(500, (id) => ({ id, n, text: 'x'.repeat(200) }))],
  ['each keeps an object', (n) => listOf(500, (id) => ({ id, n, tags }))],
  ['they have only moved', (n) => listOf(500, (at) => ({ id: at + n, square: (at + n) ** 2 }))],
])('rows are written as edits if %s', (_, tableAt) => {
  expect(isWrittenWhole(tableAt)).toBe(false)
})

const changes = [
  (state, n) => ({ ...state, nodes: state.nodes.map(({ id }) => ({ id, x: id + n, y: [n] })) }),
  (state, n) => ({ ...state, nodes: state.nodes.map((it) => ({ ...it, x: it.x + n })) }),
  (state, n) => ({ ...state, nodes: state.nodes.with(n, { id: n, x: 0, y: [] }) }),
  (state, n) => ({ ...state, chosen: state.nodes[n] }),
  (state, n) => ({ ...state, links: state.nodes.map((from) => ({ from, to: state.nodes[n] })) }),
  (state, n) => (state.nodes.forEach((it) => Object.assign(it, { x: it.x + 1, y: [n] })), state),
  (state, n) => (state.nodes.forEach((it) => (it.x += n)), { ...state, nodes: [...state.nodes] }),
  (state, n) => (state.nodes[n].y.push(n), { ...state }),
]

test.each([
  ['all entries are kept', {}],
  ['old entries are folded', { maxMegabytes: 1 }],
  ['there is a sanitizer', { stateSanitizer: (it) => ({ ...it }) }],
])('rows that are all replaced or mutated are given back as they were: %s', (_, options) => {
  const steps = fc.array(fc.tuple(fc.constantFrom(...changes), fc.nat(319)), { minLength: 3 })
  const law = fc.property(steps, (script) => {
    const store = storeOf(holder, options, { nodes: listOf(320, (id) => ({ id, x: 0, y: [] })) })
    const expected = script.map(([change, n]) => {
      store.dispatch(set((state) => change(state, n)))
      // An export audits the whole state, so each mutation is put at its own entry.
      store.retrace.export()
      return graphOf(store.getState())
    })

    const { history } = exported(store)
    for (const id of idsOf(store)) {
      expect(graphOf(history.stateAt(history.positionOf(id)))).toBe(expected[id - 1])
      expect(graphOf(store.retrace.stateAt(id))).toBe(expected[id - 1])
    }
    store.retrace.close()
  })
  fc.assert(law, { ...seeded, numRuns: Number(process.env.MODEL_RUNS ?? 25) })
})
