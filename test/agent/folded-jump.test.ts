import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { seeded } from '../support/arbitraries.ts'
import { graphOf } from '../support/graph.ts'
import { expectNamesakeRefused } from '../support/namesakes.ts'
import { holder, set, startRig, storeOf } from '../support/stores.ts'

const withFields = (fields: object) => set((state) => ({ ...state, ...fields }))

/** A store that has folded entry 1, and has counted `n` up from there. */
async function foldedAfter(first: object, changes: object = {}, options = {}) {
  const rig = await startRig()
  const store = storeOf(holder, { url: rig.url, maxAge: 2, ...options })
  for (const fields of [{ ...first, n: 1 }, { ...changes, n: 2 }, { n: 3 }, { n: 4 }])
    store.dispatch(withFields(fields))
  await store.retrace.flush()
  return { rig, store }
}

test("what has not changed since a folded entry is the app's own object", async () => {
  const rows = [{ id: 1 }, { id: 2 }]
  const { rig, store } = await foldedAfter({ rows, chosen: [rows[1]] }, { chosen: null })
  expect(await rig.jump(1)).toEqual({ sentBack: true })
  const state = store.getState()
  expect(state).toEqual({ rows, chosen: [rows[1]], n: 1 })
  expect(state.rows).toBe(rows)
  expect(state.chosen[0]).toBe(rows[1])
  expect((await rig.recording()).status.rebuilt).toBe('recording')
})

test("it freezes what is new as the app does, and none of the app's own objects", async () => {
  const [kept, moved] = [{ id: 1 }, { id: 2 }]
  const { rig, store } = await foldedAfter({ kept, list: [moved] }, { list: null, moved })
  store.dispatch(set(() => Object.freeze({})))
  await rig.jump(1)
  const state = store.getState()
  expect([state, state.list, kept, moved].map(Object.isFrozen)).toEqual([true, true, false, false])
})

test('an object that was mutated since is given as it was', async () => {
  const row = { done: false }
  const { rig, store } = await foldedAfter({ row })
  row.done = true
  await rig.jump(1)
  expect(store.getState()).toEqual({ row: { done: false }, n: 1 })
})

test('a later value under a symbol key is not given', async () => {
  const key = Symbol('key')
  const { rig, store } = await foldedAfter({ box: { [key]: 1 } }, { box: { [key]: 2 } })
  await rig.jump(1)
  expect(Object.getOwnPropertySymbols(store.getState().box)).toEqual([])
})

test('an instance that has left the state gets its class back', async () => {
  class Money {
    cents = 5
  }
  const { rig, store } = await foldedAfter({ price: new Money() }, { price: null })
  store.dispatch(withFields({ price: new Money() }))
  await rig.jump(1)
  expect(store.getState().price).toBeInstanceOf(Money)
})

test.each([
  ['is still there', {}],
  ['has changed', { session: { token: 'b' } }],
  ['is gone', { session: null }],
])('it is refused where the entry has a secret that %s', async (_, changes) => {
  const options = { redact: ['token'] }
  const { rig } = await foldedAfter({ session: { token: 'a' } }, changes, options)
  await expect(rig.jump(1)).rejects.toThrow('session.token is redacted')
})

test('a delta from another starting state is not taken', async () => {
  const { rig, store } = await foldedAfter({})
  const delta = { from: 2, patch: '{"o":["n",[1]]}' }
  expect(await rig.command({ type: 'jump', id: 1, delta })).toEqual({ foldedInto: 3 })
  expect(store.getState()).toEqual({ n: 4 })
})

test('once the starting state is known, a jump to a folded entry takes one command', async () => {
  const { rig, store } = await foldedAfter({})
  await rig.jump(1)
  const sent = vi.spyOn(rig.viewer.socket, 'send')
  expect(await rig.jump(2)).toEqual({ sentBack: true })
  expect([store.getState(), sent.mock.calls.length]).toEqual([{ n: 2 }, 1])
  expect(await rig.jump(3)).toEqual({ sentBack: false })

  store.dispatch(withFields({ n: 5 }))
  expect(await rig.jump(1)).toEqual({ sentBack: true })
  expect(store.getState()).toEqual({ n: 1 })
})

test('every folded state comes back with the same values in the same places', async () => {
  const slot = fc.constantFrom('a', 'b', 'c', 'd')
  const changes = [
    (_, n) => ({ id: n }),
    (other) => other,
    (other, n) => ({ ...other, n }),
    (other, n) => [other, { id: n }, other],
    (other, n) => new Map([[n, other]]),
    (other, n) => (Array.isArray(other) ? [...other, n].reverse() : new Date(n)),
  ]
  const steps = fc.array(fc.tuple(slot, slot, fc.constantFrom(...changes)), {
    minLength: 12,
    maxLength: 20,
  })
  const rig = await startRig()
  const law = fc.asyncProperty(steps, async (run) => {
    const name = `run ${rig.viewer.sessions.length}`
    const store = storeOf(holder, { url: rig.url, maxAge: 3, name })
    const graphs = run.map(([to, from, change], n) => {
      store.dispatch(set((state) => ({ ...state, [to]: change(state[from], n) })))
      return graphOf(store.getState())
    })
    await store.retrace.flush()
    const findRun = () => rig.viewer.sessions.find(({ app }) => app === name)
    const { id } = await vi.waitUntil(findRun, { timeout: 20_000, interval: 5 })
    for (const [at, graph] of graphs.entries()) {
      await rig.viewer.jump(id, at + 1)
      expect(graphOf(store.getState())).toBe(graph)
    }
    store.retrace.close()
  })
  await fc.assert(law, { ...seeded, numRuns: 20 })
})

test('a closure that the app no longer has is not replaced by a later one of its name', async () => {
  const closure = (row: number) => {
    const onOk = () => row
    return onOk
  }
  const { rig, store } = await foldedAfter({ onOk: closure(1) }, { onOk: closure(2) })
  await expect(rig.jump(1)).rejects.toThrow(/function onOk/)
  expect(store.getState().onOk()).toBe(2)
})

describe('a class that shares its name with a later one is not replaced by that', () => {
  const errorOf = () => class Failure extends Error {}
  const classOf = () =>
    class Length {
      amount = 1
    }
  const [Metres, Feet] = [classOf(), classOf()]
  const [Timeout, Offline] = [errorOf(), errorOf()]

  test.each([
    ['an instance', () => new Metres(), () => new Feet()],
    ['an Error', () => new Timeout(), () => new Offline()],
  ])('%s', (_, first, later) => expectNamesakeRefused(first, later))
})

describe('binary data keeps its class', () => {
  class Vector extends Float32Array {}

  test.each([
    ['Buffer', (n) => Buffer.from([n])],
    ['a class of the app', (n) => Vector.of(n)],
  ])('%s', async (_, make) => {
    const { rig, store } = await foldedAfter({ data: make(1) }, { data: make(2) })
    await rig.jump(1)
    expect(store.getState().data).toStrictEqual(make(1))
  })

  test('or is refused, if the app has that no more', async () => {
    const { rig } = await foldedAfter({ data: Vector.of(1) }, { data: new Float32Array(1) })
    await expect(rig.jump(1)).rejects.toThrow(/data is a stand-in for Vector/)
  })
})

test('an Error has no field for the name that its class gives it', async () => {
  const { rig, store } = await foldedAfter({ error: new RangeError('far') }, { error: null })
  await rig.jump(1)
  expect(Reflect.ownKeys(store.getState().error)).not.toContain('name')
})

test('the past and the future of an undo history are frozen as its present is', async () => {
  const step = (n: number) => Object.freeze({ n })
  const { rig, store } = await foldedAfter(
    { past: [step(0)], present: step(1), future: [step(2)] },
    { past: [], present: step(3), future: [] },
  )
  await rig.jump(1)
  const { past, future } = store.getState()
  expect([past, past[0], future, future[0]].map(Object.isFrozen)).toEqual([
    false,
    true,
    false,
    true,
  ])
})
