// A response that has been turned into Immutable.js collections is written in one piece.
import fc from 'fast-check'
import I from 'immutable'
import { expect, test, vi } from 'vitest'
import { encode } from '../../../core/values/encode.ts'
import { seeded } from '../../support/arbitraries.ts'
import { expectKept, plainRows } from '../../support/responses.ts'
import { exported, holder, set, storeOf } from '../../support/stores.ts'

const Row = I.Record({ id: 0, tags: undefined, odd: undefined }, 'Row')

const rowKinds = [
  (row) => I.fromJS(row),
  (row) => I.OrderedMap(row),
  (row) => Row({ ...row, tags: I.Set(row.tags) }),
  (row) => Row(row),
  (row) => ({ ...row, tags: I.Stack(row.tags) }),
]

const oddities = [
  () => I.List(),
  () => I.Map(),
  () => I.Range(0, Infinity),
  () => I.List([undefined, NaN, 0.5]),
  () => I.Map({ $r: 'date', password: 'hunter2' }),
  () => I.Record({ $r: 'date' })(),
  () => I.Map([[I.List([1]), 2]]),
  () => I.Map([['long '.repeat(100), 'longer '.repeat(1000)]]),
  (near) => near,
  (near) => I.OrderedSet([near, new Date(0)]),
]

const layouts = [
  (rows) => I.List(rows),
  (rows) => I.Map(rows.entries()),
  (rows) => I.OrderedSet(rows),
  (rows) => ({ pages: [I.List(rows.slice(0, 60)), I.Stack(rows.slice(50))] }),
  (rows) => rows,
]

const step = fc.record({
  kind: fc.constantFrom('load', 'load', 'bring', 'bring again', 'point', 'mutate'),
  n: fc.nat(119),
  rowKind: fc.constantFrom(...rowKinds),
  layout: fc.constantFrom(...layouts),
  odd: fc.array(fc.tuple(fc.nat(119), fc.constantFrom(...oddities)), { maxLength: 4 }),
})

function responseOf({ n, rowKind, layout, odd }) {
  const plain = plainRows(120, n)
  const rows = plain.map(rowKind)
  for (const [at, make] of odd) rows[at] = rowKind({ ...plain[at], odd: make(rows[n]) })
  return { plain, rows, data: layout(rows) }
}

function actionOf({ kind, n }, { plain, rows, data }) {
  if (kind === 'load') return set((old) => ({ ...old, data }))
  if (kind === 'point') return { ...set((old) => ({ ...old, chosen: rows[n] })), data: rows[n] }
  if (kind === 'mutate') return set((old) => (plain[n].tags.push(n), { ...old }))
  return { ...set((old) => ({ ...old, data })), data }
}

test.each([
  ['all entries are kept', {}],
  ['old entries are folded', { maxMegabytes: 0.5 }],
  ['there could be secrets', { redact: ['token'] }],
])('they are recorded and given back as they were: %s', (_, options) => {
  const law = fc.property(fc.array(step, { minLength: 3, maxLength: 10 }), (steps) => {
    const store = storeOf(holder, options)
    let last
    const expected = steps.map((it) => {
      if (it.kind === 'load' || it.kind === 'bring' || !last) last = responseOf(it)
      const action: any = actionOf(it, last)
      const payload = encode(action.data)
      store.dispatch(action)
      // An export audits the whole state, so each mutation is put at its own entry.
      store.retrace.export()
      return { payload, state: encode(store.getState()) }
    })

    expectKept(store, expected, encode)
    store.retrace.close()
  })
  fc.assert(law, { ...seeded, numRuns: Number(process.env.MODEL_RUNS ?? 60) })
})

test('a row deep in the response is opened once', () => {
  const data: any = I.fromJS(plainRows(2000))
  const opened = vi.spyOn(data.get(777), 'forEach')
  const store = storeOf(holder)
  store.dispatch(set(() => ({ data })))

  expect(opened).toHaveBeenCalledOnce()
  expect(encode(exported(store).history.latest)).toBe(encode({ data }))
})

test('a secret in a Record or a Map stays out', () => {
  const User = I.Record({ id: 0, password: '' })
  const users = plainRows(400).map(({ id }) => (id % 2 ? User : I.Map)({ id, password: 'hunter2' }))
  const store = storeOf(holder, { redact: ['password'] })
  store.dispatch({ type: 'loaded', users, links: I.List(users.map(() => '/?password=hunter2')) })
  expect(store.retrace.export()).not.toContain('hunter2')
})
