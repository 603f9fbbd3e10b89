import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { seeded } from '../support/arbitraries.ts'
import { cloneGraph, graphOf } from '../support/graph.ts'
import { exported, holder, idsOf, set, storeOf } from '../support/stores.ts'

class User {
  constructor(public name: string) {}
}

const row = (id) => ({ id, email: `${id}@shop.example`, tags: new Set([id]), at: new Date(id) })
const first = () => ({
  rows: Array.from({ length: 6 }, (_, id) => row(id)),
  users: new Map([['ann', new User('Ann')]]),
  n: 0,
})

const sanitizers = {
  'maps the rows': (state) => ({ ...state, rows: state.rows.map((it) => ({ ...it, email: '' })) }),
  'hides by another value': (state) => ({
    ...state,
    rows: state.rows.map((it) => ({ ...it, email: it.id === state.n % 6 ? '' : it.email })),
  }),
  'filters the rows': (state) => ({ ...state, rows: state.rows.filter(({ id }) => id % 2) }),
  'clones all': cloneGraph,
  'moves a clone': ({ rows, ...rest }) => cloneGraph({ rest, rows: { all: rows } }),
}

describe.each(['maps the rows', 'clones all'])('with a sanitizer that %s', (name) => {
  test('a watched value is the same object for as long as the app leaves it alone', () => {
    const selectors = {
      rows: ({ rows }) => rows,
      row: ({ rows }) => rows[1],
      users: ({ users }) => users,
    }
    const store = storeOf(holder, { stateSanitizer: sanitizers[name], selectors }, first())
    store.dispatch(set((state) => ({ ...state, n: 1 })))
    store.dispatch(set((state) => ({ ...state, rows: state.rows.with(0, row(9)) })))

    const { entries } = exported(store).history
    expect(entries.map(({ selectors = {} }) => Object.keys(selectors))).toEqual([[], ['rows']])
  })
})

test('a clone keeps its cycle and its row that stands twice', () => {
  const state: any = first()
  state.chosen = state.rows[2]
  const store = storeOf(holder, { stateSanitizer: cloneGraph }, state)
  store.dispatch(set((state) => ({ ...state, n: 1 })))
  const shared = graphOf(store.getState())
  store.dispatch(
    set((state) => {
      const next = { ...state, loop: { rows: state.rows } }
      return Object.assign(next.loop, { next }).next
    }),
  )

  const { history } = exported(store)
  expect(graphOf(history.stateAt(1))).toBe(shared)
  expect((history.latest as any).loop.next).toBe(history.latest)
})

const changes = [
  (state, n) => ({ ...state, n }),
  (state, n) => ({ ...state, rows: state.rows.with(n % 6, row(n)) }),
  (state, n) => ({ ...state, rows: [row(n), ...state.rows] }),
  (state, n) => ({ ...state, chosen: state.rows[n % 6] }),
  (state, n) => ({ ...state, chosen: { ...state.rows[n % 6] } }),
  (state, n) => ({ ...state, chosen: new Map([[state.rows[n % 6], n]]) }),
  (state, n) => ({ ...state, [`new${n % 2}`]: [[state.rows[n % 6].tags]] }),
  (state, n) => ({ ...state, users: new Map(state.users).set(`${n}`, new User('Bo')) }),
  ({ rows, users, n }) => ({ n, users, rows }),
  (state, n) => (state.rows[n % 6].tags.add(n), { ...state }),
  (state, n) => (state.rows[n % 6].at.setTime(n), state),
  (state, n) => ((state.users.get('ann').name = `${n}`), state),
]

test.each(Object.entries(sanitizers))(
  'each state is as a sanitizer gave it that %s',
  (_, sanitize) => {
    const steps = fc.array(fc.tuple(fc.constantFrom(...changes), fc.nat(99)), { minLength: 3 })
    const law = fc.property(steps, (script) => {
      const store = storeOf(holder, { stateSanitizer: sanitize }, first())
      const expected = script.map(([change, n]) => {
        store.dispatch(set((state) => change(state, n)))
        return { sent: cloneGraph(sanitize(store.getState())), own: graphOf(store.getState()) }
      })

      const { history } = exported(store)
      for (const id of idsOf(store)) {
        const sent = history.stateAt(id) as object
        expect(sent).toEqual(expected[id - 1].sent)
        expect(Object.keys(sent)).toEqual(Object.keys(expected[id - 1].sent))
        expect(graphOf(store.retrace.stateAt(id))).toBe(expected[id - 1].own)
      }
      store.retrace.close()
    })
    fc.assert(law, { ...seeded, numRuns: Number(process.env.MODEL_RUNS ?? 100) })
  },
)
