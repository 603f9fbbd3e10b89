import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { describeReplayed } from '../../core/text/replayed.ts'
import { seeded } from '../support/arbitraries.ts'
import { captureWarnings, exported, startRig, storeOf } from '../support/stores.ts'

/** Its state is too large for an audit after each action. */
function storeAfter(types: string[], options = {}) {
  const rows = Array.from({ length: 3000 }, (_, id) => ({ id, count: 0 }))
  const reducer = (state, { type, row }: any) => {
    if (type === 'mutate') (row ?? state.rows[2900]).count++
    return type === 'tick' ? { ...state, ticks: state.ticks + 1 } : state
  }
  const store = storeOf(reducer, options, { rows, ticks: 0 })
  for (const type of types) store.dispatch({ type })
  return store
}
const countOf = (store) => store.getState().rows[2900].count
const labelAt = (store, id) => (store.retrace.jump(id), exported(store).status.rebuilt)

test('the states between the last clean audit and a late finding say that they may lack the change', () => {
  const store = storeAfter(['tick'])
  store.retrace.export()
  for (const type of ['tick', 'mutate', 'tick', 'tick']) store.dispatch({ type })
  expect([0, 1, 2, 3, 4, 5].map((id) => labelAt(store, id))).toEqual([
    'mutation',
    'mutation',
    'uncertain',
    'uncertain',
    'uncertain',
    undefined,
  ])
})

test.each([
  ['a skip', ({ skip }) => skip(4)],
  ['a skip that is undone', ({ skip }) => (skip(4), skip(4, false))],
  ['a reorder', ({ reorder }) => reorder(4, 3)],
])('%s after the guilty entry keeps its change, and places it', (_, change) => {
  const store = storeAfter(['tick', 'mutate', 'tick', 'tick'])
  change(store.retrace)
  expect(countOf(store)).toBe(1)
  expect([1, 2, 3].map((id) => store.retrace.stateAt(id).rows[2900].count)).toEqual([0, 1, 1])
  expect(labelAt(store, 2)).toBe('mutation')
})

test('a skip of the guilty entry takes its change away', () => {
  const store = storeAfter(['tick', 'mutate', 'tick', 'tick'])
  store.retrace.skip(2)
  expect(countOf(store)).toBe(0)
})

test('where the guilty entry may be folded, a skip or replay is refused until the range has gone', () => {
  const store = storeAfter(['tick', 'mutate', 'tick', 'tick', 'tick'], { maxAge: 3 })
  expect(() => store.retrace.skip(5)).toThrow(/mutated its state.*Nothing was changed/)
  expect(() => store.retrace.replay()).toThrow(/mutated its state/)
  for (const type of ['tick', 'tick']) store.dispatch({ type })
  store.retrace.skip(6)
  expect(countOf(store)).toBe(1)
})

test('a state of the range that was committed is a start like any other', () => {
  const store = storeAfter(['tick', 'mutate', 'tick', 'tick'])
  store.retrace.jump(1)
  store.retrace.commit()
  store.dispatch({ type: 'mutate' })
  store.retrace.skip(5)
  expect(countOf(store)).toBe(0)
})

test('an import keeps the range', () => {
  const store = storeAfter([])
  store.retrace.import(storeAfter(['tick', 'mutate', 'tick', 'tick']).retrace.export())
  expect([0, 3, 4].map((id) => labelAt(store, id))).toEqual(['recording', 'uncertain', 'recording'])
  store.retrace.skip(4)
  expect(countOf(store)).toBe(1)
})

test('a reducer that mutates while the app is in the past leaves the shown state as it was', () => {
  const store = storeAfter(['tick', 'tick'])
  store.retrace.jump(1)
  store.dispatch({ type: 'mutate' })
  expect(countOf(store)).toBe(0)
  expect(exported(store).status).toMatchObject({ cursor: 1, rebuilt: 'mutation' })
})

test('what other code mutates in the past is undone in the shown state once it is found', async () => {
  const store = storeAfter(['tick', 'tick'])
  store.retrace.jump(1)
  store.getState().rows[2900].count++
  await vi.waitUntil(() => countOf(store) === 0, { timeout: 20_000 })
  store.dispatch({ type: 'tick' })
  store.retrace.toLatest()
  expect(store.getState().ticks).toBe(3)
  expect(countOf(store)).toBe(1)
})

test.each(['continueFromHere', 'commit'])('%s does not wait for that', (operation) => {
  const store = storeAfter(['tick', 'tick'])
  store.retrace.jump(1)
  store.getState().rows[2900].count++
  store.retrace[operation]()
  expect(countOf(store)).toBe(0)
})

test.each(['continueFromHere', 'commit'])('%s keeps that label, and warns', (operation) => {
  const warnings = captureWarnings()
  const store = storeAfter(['tick', 'mutate', 'tick', 'tick'])
  const id = operation === 'commit' ? 2 : 3
  store.retrace.jump(id)
  store.retrace[operation]()
  expect(exported(store).status.rebuilt).toBe('uncertain')
  expect(warnings).toEqual([expect.stringContaining(`entry ${id}, which may lack a mutation`)])
})

test("a reducer's change to what its action points at needs no range", () => {
  const store = storeAfter(['tick', 'tick'])
  store.dispatch({ type: 'mutate', row: store.getState().rows[2900] })
  store.dispatch({ type: 'tick' })
  expect(exported(store).history.entries[2].warnings).toEqual([
    { kind: 'mutation', path: ['rows', 2900, 'count'] },
  ])
  expect(labelAt(store, 2)).toBe('mutation')
})

test('it does if something else on the way there was changed before', () => {
  const store = storeAfter(['tick'])
  store.getState().rows.push({ id: 3000, count: 0 })
  store.dispatch({ type: 'tick' })
  store.dispatch({ type: 'mutate', row: store.getState().rows[2900] })
  expect(labelAt(store, 2)).toBe('uncertain')
})

test('after any steps, each entry has the count of its actions or says that it is uncertain', () => {
  const names = fc.constantFrom('tick', 'tick', 'mutate', 'skip', 'reorder', 'audit')
  const steps = fc.array(fc.tuple(names, fc.nat(), fc.nat()), { maxLength: 14, size: 'max' })
  const law = fc.property(steps, (steps) => {
    const store = storeAfter(['tick'])
    const entries = () => store.retrace.history().entries
    const pick = (n) => entries()[n % entries().length]
    for (const [name, a, b] of steps) {
      if (name === 'skip') store.retrace.skip(pick(a).id, !pick(a).skipped)
      else if (name === 'reorder') store.retrace.reorder(pick(a).id, pick(b).id)
      else if (name === 'audit') store.retrace.toLatest()
      else store.dispatch({ type: name })
    }
    let count = 0
    for (const { id, action, skipped } of entries()) {
      if (action.type === 'mutate' && !skipped) count++
      store.retrace.jump(id)
      if (countOf(store) !== count) expect(exported(store).status.rebuilt).toBe('uncertain')
    }
    expect(countOf(store)).toBe(count)
  })
  fc.assert(law, { ...seeded, numRuns: 25 })
})

test('a replay takes no mutation that was found late for a difference', () => {
  const store = storeAfter(['tick', 'mutate', 'tick', 'mutate', 'tick'])
  expect(store.retrace.replay().changed).toEqual([])
  expect([countOf(store), labelAt(store, 4), labelAt(store, 5)]).toEqual([
    2,
    'mutation',
    'mutation',
  ])
})

test('a replay of another run names what it could not compare, and finds a difference after that', async () => {
  const text = storeAfter(['tick', 'mutate', 'tick', 'tick']).retrace.export()
  const rig = await startRig()
  const store = storeAfter([], { url: rig.url })
  const same = await rig.command({ type: 'replay', from: text })
  expect(describeReplayed(same)).toBe(
    'Replayed. Every compared result is the same. Not compared, as the recording may lack a mutation there: #1, #2, #3.',
  )
  store.replaceReducer((state) => state)
  expect(await rig.command({ type: 'replay', from: text })).toMatchObject({
    changed: [4],
    arising: [4],
  })
})

test('a skip in a state too large to audit still names the guilty entries', () => {
  const rows = Array.from({ length: 80_000 }, (_, id) => ({ id, count: 0 }))
  const reducer = (state, { type, at }: any) => (type === 'mutate' && state.rows[at].count++, state)
  const store = storeOf(reducer, {}, { rows })
  for (const at of [70_001, 70_002, 70_003]) {
    store.dispatch({ type: 'mutate', at })
    store.retrace.export()
  }
  store.retrace.skip(1)
  expect(exported(store).history.entries.map(({ warnings }) => warnings)).toEqual([
    undefined,
    [{ kind: 'mutation', path: ['rows', 70_002, 'count'] }],
    [{ kind: 'mutation', path: ['rows', 70_003, 'count'] }],
  ])
  expect(labelAt(store, 2)).toBe('mutation')
})
