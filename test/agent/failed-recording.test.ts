import { applyMiddleware, legacy_createStore as createStore } from 'redux'
import { expect, test } from 'vitest'
import { connect, retraceMiddleware } from '../../agent/index.ts'
import { describeReplayed } from '../../core/text/replayed.ts'
import { captureWarnings, exported, startRig, storeOf } from '../support/stores.ts'

const counter = (state = { n: 0, rows: [] }, action: any) =>
  action.type === 'count' ? { n: state.n + 1, rows: [{ was: state.n }] } : state
const count = () => ({ type: 'count' })

const callAtDepth = (depth: number, work: () => void): number =>
  depth === 0 ? (work(), 0) : callAtDepth(depth - 1, work) + 1

function subscriberLoop(store: any): void {
  const unsubscribe = store.subscribe(() => store.dispatch(count()))
  try {
    store.dispatch(count())
  } finally {
    unsubscribe()
  }
}

function endlessRecursion(store: any): void {
  store.dispatch(count())
  callAtDepth(10, () => endlessRecursion(store))
}

/** `depth` varies the place at which the stack runs out. */
function overflow(store: any, depth = 0, loop = subscriberLoop): void {
  expect(() => callAtDepth(depth, () => loop(store))).toThrow(RangeError)
}

/** Each action has its entry with the right state, or is counted in a gap. */
function expectWhole({ history, status }: any, store: any): void {
  let n = 0
  for (const [index, { role, action, error }] of history.entries.entries()) {
    const state = history.stateAt(index + 1)
    if (role === 'gap') expect(state.n - n).toBeLessThanOrEqual(action.missing)
    else if (action.type !== 'count' || state.n !== n + (error ? 0 : 1))
      expect.fail(`entry ${index + 1} is ${action.type}, and leads from ${n} to ${state.n}`)
    n = state.n
  }
  expect(history.latest).toEqual(store.getState())
  expect(status.disabled).toBeUndefined()
}

test.each([
  ['a subscriber that dispatches without end', subscriberLoop],
  ['a recursion that dispatches at each level', endlessRecursion],
])('after %s, the recording is right and the app can travel', (_, loop) => {
  captureWarnings()
  for (let depth = 0; depth < 12; depth++) {
    const store = storeOf(counter)
    overflow(store, depth, loop)
    const { n } = store.getState()
    store.dispatch(count())
    expect(store.getState().n).toBe(n + 1)
    expectWhole(exported(store), store)
    store.retrace.jump(5)
    expect(store.getState()).toEqual({ n: 5, rows: [{ was: 4 }] })
    store.retrace.toLatest()
    expect(store.getState().n).toBe(n + 1)
  }
})

test.each([
  ['maxAge', { maxAge: 50 }],
  ['a sanitizer', { stateSanitizer: (state) => ({ ...state }) }],
  ['redact', { redact: ['password'] }],
  ['a selector', { selectors: { n: (state) => state.n } }],
])('with %s, a loop leaves the right state in the recording', (_, options) => {
  captureWarnings()
  for (let depth = 0; depth < 6; depth++) {
    const store = storeOf(counter, options)
    overflow(store, depth)
    expect(exported(store).history.latest).toEqual(store.getState())
    store.dispatch(count())
    expect(exported(store).history.latest).toEqual(store.getState())
  }
})

test('the middleware records the right state after a loop', async () => {
  captureWarnings()
  const rig = await startRig()
  const middleware = retraceMiddleware({ url: rig.url })
  const store = createStore(counter, applyMiddleware(middleware))
  for (let depth = 0; depth < 6; depth++) overflow(store, depth)
  store.dispatch(count())
  await middleware.flush()
  expectWhole(await rig.recording(), store)
})

test('with connect(), a gap has an id of its own', async () => {
  captureWarnings()
  const rig = await startRig()
  const connection = connect({ url: rig.url })
  let state = counter(undefined, { type: 'init' })
  const dispatch = (action) => connection.send(action, (state = counter(state, action)))
  connection.init(state)
  dispatchUnrecordable({ dispatch })
  dispatch(count())
  const { history } = await rig.recording()
  await expect.poll(() => history.latest, { timeout: 20_000 }).toEqual(state)
  expect(history.entries.map(({ id, role }) => [id, role])).toEqual([
    [1, 'gap'],
    [2, undefined],
  ])
})

/** Makes the recording of one action fail, in a way that no guard within expects. */
function dispatchUnrecordable(store: any, reason = 'no reason'): void {
  const { push } = Array.prototype
  Array.prototype.push = function (...items) {
    if (items[0]?.action?.isDoomed) throw new Error(reason)
    return push.apply(this, items)
  }
  try {
    store.dispatch({ ...count(), isDoomed: true })
  } finally {
    Array.prototype.push = push
  }
}

test('an action that cannot be recorded leaves a gap, and the console says why', () => {
  const warnings = captureWarnings()
  const store = storeOf(counter, { selectors: { n: (state: any) => state.n } })
  store.dispatch(count())
  dispatchUnrecordable(store, 'out of order')
  store.dispatch(count())
  const { history } = exported(store)
  expect(history.entries.map(({ action, selectors }) => [action, selectors])).toEqual([
    [count(), { n: 1 }],
    [{ type: '@@retrace/gap', missing: 1 }, { n: 2 }],
    [count(), { n: 3 }],
  ])
  expect(history.stateAt(2)).toEqual({ n: 2, rows: [{ was: 1 }] })
  expect(warnings).toEqual(['Retrace: the history has a gap, as recording failed: out of order'])
  expect(() => store.retrace.skip(1)).toThrow('the actions that it stands for were not kept')
})

test('a replay of a run with a gap says where it started', async () => {
  captureWarnings()
  const other = storeOf(counter)
  other.dispatch(count())
  dispatchUnrecordable(other)
  other.dispatch(count())
  const rig = await startRig()
  storeOf(counter, { url: rig.url })
  const replayed = await rig.command({ type: 'replay', from: other.retrace.export() })
  expect(describeReplayed(replayed)).toMatch('Actions are missing at #2, so only those after it')
})

test('the window gets the gap without a further action', async () => {
  captureWarnings()
  const rig = await startRig()
  const store = storeOf(counter, { url: rig.url })
  dispatchUnrecordable(store)
  const recording = await rig.recording()
  await expect.poll(() => recording.history.latest, { timeout: 20_000 }).toEqual(store.getState())
  expect(recording.history.entries.map(({ role }) => role)).toEqual(['gap'])
})

test('an action that holds a long chain of earlier ones has its entry', () => {
  const store = storeOf(counter, { maxMegabytes: 1024 })
  let cause: object | undefined
  for (let link = 0; link < 30_000; link++) cause = { type: 'earlier', meta: { cause } }
  store.dispatch({ ...count(), meta: { cause } })
  expect(exported(store).history.entries.map(({ action }) => action.type)).toEqual(['count'])
})
