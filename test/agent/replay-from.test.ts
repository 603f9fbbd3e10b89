import { configureStore } from '@reduxjs/toolkit'
import { createApi, fetchBaseQuery } from '@reduxjs/toolkit/query'
import { expect, test, vi } from 'vitest'
import { retrace } from '../../agent/index.ts'
import { applyPatch } from '../../core/patch/draft.ts'
import type { Replayed } from '../../core/protocol.ts'
import { add, calculator, exported, idsOf, startRig, storeOf, times } from '../support/stores.ts'

/** Runs what one store has recorded in a new one, as after a reload. */
async function replayIn(makeStore: (url: string) => any, old) {
  const rig = await startRig()
  const store = makeStore(rig.url)
  const replayed = (await rig.command({ type: 'replay', from: old.retrace.export() })) as Replayed
  return { store, ...replayed, history: (await rig.recording()).history, rig }
}

function recorded(reducer, actions: object[], options = {}, preloaded?: unknown) {
  const store = storeOf(reducer, options, preloaded)
  for (const action of actions) store.dispatch(action)
  return store
}

const sums = [add(1), times(10), add(5), times(3), add(1)]
const mended = (state, action) => calculator(state, action.type === 'times' ? times(2) : action)

test('the actions run through the new reducer, and each difference is marked where it arises', async () => {
  const { store, changed, arising, history } = await replayIn(
    (url) => storeOf(mended, { url }),
    recorded(calculator, sums),
  )
  expect([store.getState(), changed, arising]).toEqual([{ n: 15 }, [2, 3, 4, 5], [2, 4]])
  expect(history.entries.map(({ differs, inherits }) => !!differs && !inherits)).toEqual([
    false,
    true,
    false,
    true,
    false,
  ])
  expect([
    history.stateAt(2),
    applyPatch(history.stateAt(2), history.entries[1].oldResult),
  ]).toEqual([{ n: 2 }, { n: 10 }])
  store.retrace.skip(1)
  store.dispatch(add(1))
  expect([store.getState(), idsOf(store)]).toEqual([{ n: 12 }, [1, 2, 3, 4, 5, 6]])
})

test('a replay of the same run tells where a difference arises too', async () => {
  const rig = await startRig()
  const store = recorded(calculator, sums, { url: rig.url })
  store.replaceReducer(mended)
  expect(await rig.command({ type: 'replay' })).toMatchObject({
    changed: [2, 3, 4, 5],
    arising: [2, 4],
  })
})

test('an edit to the initial state counts, unless the run began from another state', async () => {
  const startsAt = (n) => (url) =>
    storeOf((state = { n }, action) => calculator(state, action), { url })
  const fresh = await replayIn(startsAt(100), recorded(calculator, [add(1)]))
  expect([fresh.store.getState(), fresh.changed, fresh.arising]).toEqual([{ n: 101 }, [0, 1], [0]])

  const committed = recorded(calculator, [add(7)])
  committed.retrace.commit()
  committed.dispatch(add(1))
  const folded = recorded(calculator, [add(3), add(4), add(1)], { maxAge: 2 })
  for (const old of [recorded(calculator, [add(1)], {}, { n: 7 }), committed, folded]) {
    const { store, changed } = await replayIn(startsAt(100), old)
    expect([store.getState(), changed]).toEqual([{ n: 8 }, []])
  }
})

test('an action that points at a row finds that row in the new run', async () => {
  const reducer = (rows = [{ id: 1 }, { id: 2 }], { type, row }) =>
    type === 'delete' ? rows.filter((it) => it !== row) : rows
  const old = storeOf(reducer)
  old.dispatch({ type: 'delete', row: old.getState()[0] })
  const { store, changed } = await replayIn((url) => storeOf(reducer, { url }), old)
  expect([store.getState(), changed]).toEqual([[{ id: 2 }], []])
})

test('a reducer that mutates gives the same states again', async () => {
  const reducer = (lists: any[] = [], { type, list }) => {
    if (type === 'add') lists.push(list)
    if (type === 'grow') lists[0].push(lists[0].length)
    return lists
  }
  const old = recorded(reducer, [{ type: 'add', list: [] }, { type: 'grow' }, { type: 'grow' }])
  const { store, changed } = await replayIn((url) => storeOf(reducer, { url }), old)
  expect([changed, idsOf(store).map(store.retrace.stateAt)]).toEqual([[], [[[]], [[0]], [[0, 1]]]])
})

test('an action that was not recorded whole is named, and never run with a hole in it', async () => {
  const seen: unknown[] = []
  const reducer = (state = { user: null, file: null, n: 0, pin: 'default' }, action) => {
    if (action.type === 'login') return (seen.push(action.pin), { ...state, user: action.user })
    if (action.type === 'attach') return { ...state, file: action.payload }
    return action.type === 'count' ? { ...state, n: state.n + 1 } : state
  }
  const options = { redact: ['pin'] }
  const actions = [
    { type: 'login', user: 'a', pin: '1234' },
    { type: 'attach', payload: { blob: new Blob(['x']) } },
    { type: 'count', meta: { done: Promise.resolve() } },
  ]
  const { store, notRun } = await replayIn(
    (url) => storeOf(reducer, { url, ...options }),
    recorded(reducer, actions, options),
  )
  expect(store.getState()).toEqual({ user: 'a', file: null, n: 1, pin: 'default' })
  expect(seen).toEqual(['1234'])
  expect(notRun).toEqual([
    { id: 1, type: 'login', reason: 'in its action, pin is redacted', skipped: false },
    {
      id: 2,
      type: 'attach',
      reason: expect.stringMatching('payload.blob is a stand-in for Blob'),
      skipped: true,
    },
  ])
})

function queryStore(url: string | false) {
  const fetchFn = vi.fn(async () => Response.json(['a']))
  const api = createApi({
    baseQuery: fetchBaseQuery({ baseUrl: 'http://127.0.0.1/', fetchFn }),
    endpoints: (build) => ({ list: build.query({ query: (page) => `list/${page}` }) }),
  })
  const loads = (n = 0, action) => (api.endpoints.list.matchFulfilled(action) ? n + 1 : n)
  const store: any = configureStore({
    reducer: { api: api.reducer, loads },
    middleware: (getDefault) =>
      getDefault({ immutableCheck: false, serializableCheck: false }).concat(api.middleware),
    enhancers: (getDefault) => getDefault().prepend(retrace({ url })),
  })
  return Object.assign(store, {
    fetchFn,
    load: (page) => store.dispatch(api.endpoints.list.initiate(page)),
  })
}

test('with RTK Query and no edit, nothing changes, nothing is doubled, and the app works on', async () => {
  const old = queryStore(false)
  for (const page of [1, 2]) await old.load(page)
  const rig = await startRig()
  const store = queryStore(rig.url)
  await store.load(1)
  expect(await rig.command({ type: 'replay', from: old.retrace.export() })).toEqual({
    changed: [],
    arising: [],
    notRun: [],
  })
  expect([store.getState().loads, store.fetchFn.mock.calls.length]).toEqual([2, 1])
  expect([(await store.load(2)).data, (await store.load(3)).data]).toEqual([['a'], ['a']])
  expect([
    store.getState().api.config.middlewareRegistered,
    store.fetchFn.mock.calls.length,
  ]).toEqual([true, 2])
  store.retrace.close()
})

test('with RTK Query, an imported history replays with no change, and starts no later than its entries', async () => {
  const [old, store] = [queryStore(false), queryStore(false)]
  await old.load(1)
  await vi.waitUntil(() => Date.now() > exported(old).history.entries[0].time)
  store.retrace.import(old.retrace.export())
  expect([
    store.retrace.replay().changed,
    store.getState().api.config.middlewareRegistered,
  ]).toEqual([[], true])
  const { baseTime, history } = exported(store)
  expect(baseTime).toBeLessThanOrEqual(history.entries[0].time)
})

test('the list of runs counts the actions that a run has, also after it was shortened', async () => {
  const rig = await startRig()
  const store = recorded(calculator, sums, { url: rig.url })
  const expectListed = async (actions: number) => {
    await store.retrace.flush()
    await expect.poll(() => rig.viewer.sessions[0].actions).toBe(actions)
  }
  await expectListed(5)
  await rig.command({ type: 'replay', from: recorded(calculator, sums.slice(2)).retrace.export() })
  await expectListed(3)
  store.dispatch(add(1))
  await expectListed(4)
  store.retrace.skip(1)
  store.retrace.sweep()
  await expectListed(3)
  store.retrace.commit()
  store.dispatch(add(1))
  await expectListed(1)
})

test('old results are recorded only until many values have differed', () => {
  let scale = 1
  const points = (state = [], { count = 0 }) =>
    state.concat(Array.from({ length: count }, (_, t) => ({ t, value: scale }))).slice(-5000)
  const store = storeOf(points)
  for (const count of [5000, ...Array(40).fill(1)]) store.dispatch({ type: 'points', count })
  scale = 100
  store.retrace.replay()

  const { entries } = exported(store).history
  expect(entries.every(({ differs }) => differs)).toBe(true)
  expect([entries[0].oldResult, entries.at(-1)!.oldResult]).toEqual([expect.anything(), undefined])
})
