import { composeWithDevTools, devToolsEnhancer } from '@redux-devtools/remote'
import { applyMiddleware, legacy_createStore as createStore } from 'redux'
import { thunk } from 'redux-thunk'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { encode } from '../../../core/values/encode.ts'
import { addressOf, startTestInspector } from '../../support/inspector.ts'
import { add } from '../../support/stores.ts'

function counter(state = { n: 0, ticks: 0 }, { type, by }: any) {
  if (type === 'boom') throw new Error('no such sum')
  if (type === 'tick') return { ...state, ticks: state.ticks + 1 }
  return type === 'add' ? { ...state, n: state.n + by } : state
}
const tick = { type: 'tick' }

/** The real client, always given this server's address and port. */
async function remote(
  options = {},
  {
    reducer = counter as any,
    preloaded = undefined as any,
    token = undefined as any,
    compose = false,
  } = {},
) {
  vi.spyOn(console, 'log').mockImplementation(() => {})
  const inspector = await startTestInspector({ token })
  const viewer = await inspector.viewer()
  const appToken = new URL(inspector.appUrl).searchParams.get('token')
  const all: any = {
    realtime: true,
    ...(typeof options === 'function' ? options(inspector) : options),
    hostname: appToken ? `${appToken}@127.0.0.1` : '127.0.0.1',
    port: inspector.port,
    stopOn: 'stop',
  }
  const enhancer: any = compose
    ? (composeWithDevTools(all) as any)(applyMiddleware(thunk))
    : devToolsEnhancer(all)
  const store: any = createStore(reducer, preloaded, enhancer)
  // Or the client would try again, at a port that another server may have by then.
  onTestFinished(async () => {
    store.liftedStore.dispatch({ type: 'LOCK_CHANGES', status: false })
    store.liftedStore.dispatch({ type: 'PAUSE_RECORDING', status: false })
    store.dispatch({ type: 'stop' })
    await expect.poll(() => viewer.sessions.some(({ live }) => live)).toBe(false)
  })
  const open = async () => {
    const { id } = await vi.waitUntil(() => viewer.sessions[0], { timeout: 20_000, interval: 10 })
    const recording = await viewer.load(id)
    const command = (message) => viewer.command(id, message)
    return {
      recording,
      history: recording.history,
      ids: () => recording.history.entries.map((entry) => entry.id),
      command,
      jump: (to: number | null) => viewer.jump(id, to),
      dispatch: (action) => command({ type: 'dispatch', action: encode(action) }),
    }
  }
  return { store, viewer, inspector, open }
}

const FILTERS = {
  actionsDenylist: { actionsDenylist: 'tick' },
  actionsAllowlist: { actionsAllowlist: ['add'] },
  actionsBlacklist: { actionsBlacklist: ['tick'] },
  actionsWhitelist: { actionsWhitelist: 'add' },
  'filters.denylist': { filters: { denylist: ['tick'] } },
  'filters.allowlist': { filters: { allowlist: ['add'] } },
  'filters.blacklist': { filters: { blacklist: 'tick' } },
  'filters.whitelist': { filters: { whitelist: 'add' } },
  'a denylist and actionSanitizer': { actionsDenylist: 'tick', actionSanitizer: (it) => it },
}

describe.each([undefined, 'secret'])('with the token %s', (token) => {
  test.each(Object.entries(FILTERS))(
    '%s: the list, the cursor and the app agree',
    async (_, options) => {
      const { store, open } = await remote(options, { token })
      const { recording, ids, jump, dispatch, command } = await open()
      for (const action of [tick, add(1), tick, add(2), add(4), tick]) store.dispatch(action)
      await dispatch(tick)
      expect(ids()).toEqual([2, 4, 5])

      const seen = async (id) => (await jump(id), [recording.status.cursor, store.getState()])
      expect(await seen(2)).toEqual([2, { n: 1, ticks: 1 }])
      expect(await seen(5)).toEqual([5, { n: 7, ticks: 2 }])
      expect(await seen(0)).toEqual([0, { n: 0, ticks: 0 }])
      expect(await seen(null)).toEqual([null, { n: 7, ticks: 4 }])
      await command({ type: 'skip', ids: [4], skipped: true })
      await command({ type: 'sweep' })
      await dispatch(add(8))
      expect([ids(), recording.history.latest, store.getState()]).toEqual([
        [2, 5, 8],
        ...Array(2).fill({ n: 13, ticks: 4 }),
      ])
    },
  )

  test('name, trace, actionCreators and composeWithDevTools', async () => {
    const later = (by) => (dispatch) => void dispatch(add(by))
    const options = {
      name: 'phone',
      trace: true,
      traceLimit: 5,
      actionCreators: { later, idle: () => () => {} },
    }
    const { store, open } = await remote(options, { token, compose: true })
    const { recording, history, command } = await open()
    store.dispatch(add(1))
    await expect.poll(() => history.entries[0]?.stack).toContain('options.test.ts')
    expect([recording.header.app, recording.header.creators!.map(({ name }) => name)]).toEqual([
      'phone',
      ['later', 'idle'],
    ])
    await command({ type: 'lock', on: true })
    await expect(command({ type: 'create', name: 'later', args: '[1]' })).rejects.toThrow('locked')
  })

  // With `sendOnError: 2` the client throws as the store is made, whatever the server.
  test.each([
    ['sendOn', { sendOn: 'add' }, 'add', (store) => store.dispatch(add(1))],
    ['sendOnError', { sendOnError: 1 }, '@@redux-devtools/ERROR', () => console.error('oh')],
  ])('%s: a report becomes a run, named after the id', async (_, options, type, cause) => {
    const spy = vi.spyOn(console, 'error').mockImplementation(() => {})
    onTestFinished(() => void (spy.mockRestore(), delete (console as any).beforeRemotedev))
    const sendTo = ({ appUrl }) => (token ? appUrl.replace('ws', 'http') : undefined)
    const { store, open, viewer } = await remote(
      (server) => ({
        ...options,
        realtime: false,
        name: 'field',
        id: 'ann',
        sendTo: sendTo(server),
      }),
      { token },
    )
    store.dispatch(tick)
    cause(store)
    const { recording, history } = await open()
    expect([recording.header.app, history.entries.map(({ action }) => action.type)]).toEqual([
      'field',
      ['tick', type],
    ])
    expect(viewer.sessions[0].label).toBe('report from ann')
  })

  test.each([
    ['traceLimit', { trace: true, traceLimit: 2 }, /^(.*\n)?( +at .*\n?){2}$/],
    [
      'trace as a function',
      { trace: ({ type }) => `at ${type} (a.js:1:2)` },
      /^at add \(a.js:1:2\)$/,
    ],
  ])('%s', async (_, options, stack) => {
    const { store, open } = await remote(options, { token })
    const { history } = await open()
    store.dispatch(add(1))
    await expect.poll(() => history.entries[0]?.stack).toMatch(stack)
  })

  test('past maxAge, hidden actions cost no entry, and a dropped one is refused', async () => {
    const { store, open } = await remote({ actionsDenylist: 'tick', maxAge: 4 }, { token })
    const { ids, jump, recording } = await open()
    for (let n = 0; n < 5; n++) for (const action of [add(1), tick]) store.dispatch(action)
    await jump(9)
    expect([ids(), recording.status.cursor, store.getState().n]).toEqual([[1, 3, 5, 7, 9], 9, 5])
    await expect(jump(5)).rejects.toThrow('maxAge')
  })

  test.each([{}, { actionsDenylist: 'tick' }])(
    'a busy app gets back to its latest state: %j',
    async (options) => {
      const { store, open } = await remote({ ...options, maxAge: 5000 }, { token })
      const { jump, dispatch, recording } = await open()
      await dispatch(add(1))
      await jump(0)
      let ticks = 0
      const ticker = setInterval(() => ticks < 100 && (store.dispatch(tick), ticks++), 0)
      await jump(null).finally(() => clearInterval(ticker))
      expect([store.getState(), recording.status.cursor]).toEqual([{ n: 1, ticks }, null])
    },
  )

  test('after a commit, maxAge counts anew', async () => {
    const { open, store } = await remote({ maxAge: 4 }, { token })
    const { dispatch, command, jump } = await open()
    for (let n = 0; n < 5; n++) await dispatch(add(1))
    await command({ type: 'commit' })
    for (let n = 0; n < 3; n++) store.dispatch(add(1))
    await jump(1)
    expect(store.getState().n).toBe(6)
  })

  test('what the sanitizers remove is not recorded, even where the allowlist hides the start', async () => {
    const options = {
      actionsAllowlist: 'add',
      stateSanitizer: (state) => ({ ...state, key: 'hidden' }),
      actionSanitizer: (action) => ({ ...action, key: 'hidden' }),
    }
    const { open, inspector, viewer } = await remote(options, {
      token,
      preloaded: { n: 0, key: 'hunter2' },
    })
    await (await open()).dispatch({ ...add(1), key: 'hunter2' })
    const text = await (
      await fetch(addressOf(inspector.url, `/api/sessions/${viewer.sessions[0].id}/recording`))
    ).text()
    expect(text).toMatch(/the allowlist hides[^]*"key":"hidden"/)
    expect(text).not.toContain('hunter2')
  })

  test('shouldStartLocked and shouldRecordChanges: false show, and can be undone', async () => {
    const { open, store } = await remote(
      {
        shouldStartLocked: true,
        shouldRecordChanges: false,
        pauseActionType: 'away',
      },
      { token },
    )
    const { recording, command, dispatch, history } = await open()
    expect(recording.status).toMatchObject({ locked: true, paused: true })
    await command({ type: 'lock', on: false })
    await command({ type: 'pause', on: false })
    await dispatch(add(1))
    await command({ type: 'pause', on: true })
    expect([store.getState().n, history.entries.map(({ action }) => action.type)]).toEqual([
      1,
      ['add', 'away'],
    ])
  })

  test.each([
    [true, [1]],
    [false, []],
  ])('shouldHotReload: %s', async (shouldHotReload, expected) => {
    const { open, store } = await remote({ shouldHotReload }, { token })
    const { dispatch, ids, history } = await open()
    await dispatch(add(1))
    store.replaceReducer((state, action) => ({ ...counter(state, action), hot: true }))
    await expect.poll(() => history.latest).toMatchObject({ n: 1, hot: true })
    expect(ids()).toEqual(expected)
  })

  test('startOn connects with all that came before, and stopOn ends the run', async () => {
    const { store, open, viewer } = await remote({ realtime: false, startOn: 'add' }, { token })
    for (const action of [tick, add(1)]) store.dispatch(action)
    expect((await open()).ids()).toEqual([1, 2])
    store.dispatch({ type: 'stop' })
    await expect.poll(() => viewer.sessions[0].live).toBe(false)
  })
})

test('a state of 0 is recorded as 0', async () => {
  const { store, open } = await remote({}, { reducer: (n = 1, { by = 0 }) => n + by })
  const { history } = await open()
  for (const by of [-1, 2]) store.dispatch(add(by))
  await expect.poll(() => [1, 2].map((at) => history.stateAt(at))).toEqual([0, 2])
})

test('the client evaluates what it is sent, and text that looks like code stays text', async () => {
  const text = "'}); globalThis.wasRun = true; ({'\"`${(globalThis.wasRun = true)}`\\\u2028"
  const { store, open } = await remote({}, { reducer: (_, { payload = null }) => payload })
  const { dispatch } = await open()
  await dispatch({ type: 'set', payload: { [text]: text } })
  await expect.poll(() => store.getState()).toEqual({ [text]: text })
  expect(globalThis).not.toHaveProperty('wasRun')
})
