import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { configureStore } from '@reduxjs/toolkit'
import { expect, test } from 'vitest'
import { retrace } from '../../agent/index.ts'
import { encode } from '../../core/values/encode.ts'
import {
  add,
  calculator,
  captureWarnings,
  exported,
  holder,
  idsOf,
  set,
  startRig,
  storeOf,
  times,
} from '../support/stores.ts'

test.each([
  ['redact', { redact: ['password', /token/gi] }],
  [
    'the sanitizers',
    {
      actionSanitizer: ({ type }) => ({ type }),
      stateSanitizer: (state) => ({ ...state, password: '-', keys: '-' }),
    },
  ],
])(
  'with %s, a secret reaches neither disk nor export, and a jump gives it back',
  async (_, options) => {
    const rig = await startRig()
    const store = storeOf(
      holder,
      { url: rig.url, ...options },
      { password: 'hunter0', keys: new Map() },
    )
    store.dispatch({ ...set((state) => ({ ...state, password: 'hunter1' })), password: 'hunter1' })
    store.dispatch(
      set((state) => ({ ...state, keys: new Map([['apiToken', { hunter2: 'hunter2' }]]) })),
    )
    store.dispatch(set((state) => ((state.keys.get('apiToken').hunter2 = 'hunter3'), state)))
    await rig.command({ type: 'edit', path: ['password'], value: encode('hunter4') })
    await rig.skip(3)
    await rig.jump(1)
    expect(store.getState().password).toBe('hunter1')

    const onDisk = readFileSync(join(rig.inspector.dir, `${await rig.session()}.retrace`), 'utf8')
    expect(onDisk).toContain('"id":4')
    expect(onDisk + store.retrace.export()).not.toContain('hunter')
  },
)

test('a callback that throws lets nothing out, and the app never notices', () => {
  const warnings = captureWarnings()
  const fail = () => {
    throw new Error('oops')
  }
  const store = storeOf(holder, {
    stateSanitizer: fail,
    actionSanitizer: fail,
    predicate: fail,
    trace: fail,
    selectors: { fail },
  })
  store.dispatch({ ...set(() => ({ pin: 'hunter' })), pin: 'hunter' })
  expect(store.getState()).toEqual({ pin: 'hunter' })
  expect(store.retrace.export()).not.toContain('hunter')
  expect(warnings).toContain('Retrace: stateSanitizer failed: oops')
})

test.each([
  [{ actionsDenylist: 'tim' }, [1, 3]],
  [{ actionsBlacklist: ['^x', 'times'] }, [1, 3]],
  [{ actionsAllowlist: ['times'] }, [2]],
  [{ actionsWhitelist: 'a|t', actionsDenylist: 'add' }, [2]],
  [{ predicate: (state) => state.n > 5 }, [2, 3]],
  [{ maxAge: 3 }, [2, 3]],
  [{ shouldRecordChanges: false }, []],
])('with %o the history lists %o, and the state is whole', (options, ids) => {
  const store = storeOf(calculator, options)
  for (const action of [add(1), times(10), add(5)]) store.dispatch(action)
  expect(idsOf(store)).toEqual(ids)
  store.retrace.pause(false)
  expect(exported(store).history.latest).toEqual({ n: 15 })
})

test('with maxAge, id 0 is the state that the oldest entries were folded into', () => {
  const store = storeOf(calculator, { maxAge: 2 })
  for (const by of [1, 2, 4]) store.dispatch(add(by))
  store.retrace.jump(0)
  expect([store.getState(), store.retrace.stateAt(0)]).toEqual([{ n: 3 }, { n: 3 }])
})

test('shouldStartLocked drops actions until the store is unlocked', () => {
  const store = storeOf(calculator, { shouldStartLocked: true })
  store.dispatch(add(1))
  store.retrace.lock(false)
  store.dispatch(add(2))
  expect(store.getState()).toEqual({ n: 2 })
})

test('features limit what the inspector may do, and action creators take their arguments as data', async () => {
  const rig = await startRig()
  const actionCreators = { math: { add, times } }
  const store = storeOf(calculator, { url: rig.url, features: { dispatch: true }, actionCreators })
  await rig.command({ type: 'create', name: 'math.add', args: encode([4]) })
  expect(store.getState()).toEqual({ n: 4 })
  await expect(rig.jump(0)).rejects.toThrow('does not support jump')
  await expect(rig.dispatch({ type: 'boom' })).rejects.toThrow('no such sum')
  expect((await rig.recording()).header.creators).toContainEqual({
    name: 'math.times',
    args: ['by'],
  })
})

test('a trace starts at the dispatch, and tells which thunk and action led to it', () => {
  const store = configureStore({
    reducer: calculator,
    middleware: (getDefault) => getDefault().concat(() => (next) => (action) => next(action)),
    enhancers: (getDefault) => getDefault().prepend(retrace({ url: false, trace: true })),
  })
  ;(function onClick() {
    store.dispatch(add(1))
  })()
  store.dispatch(function addTwice(dispatch) {
    dispatch(add(1))
    dispatch(add(1))
  })
  const unsubscribe = store.subscribe(() => (unsubscribe(), store.dispatch(times(2))))
  store.dispatch(add(1))
  const [direct, first, second, third, answer] = exported(store).history.entries
  expect([direct.stack, first.stack]).toEqual([
    expect.stringMatching(/^at onClick /),
    expect.stringMatching(/^at addTwice /),
  ])
  expect([first.thunk, second.thunk, answer.cause]).toEqual(['addTwice', 'addTwice', 4])
  expect([direct, first, second, third].filter(({ cause }) => cause)).toEqual([])
})

test('selectors are sent when their value changes', () => {
  const store = storeOf(calculator, { selectors: { isBig: ({ n }) => n > 5 } })
  for (const action of [add(1), add(9)]) store.dispatch(action)
  const { baseSelectors, history } = exported(store)
  expect([baseSelectors, ...history.entries.map(({ selectors }) => selectors)]).toEqual([
    { isBig: false },
    undefined,
    { isBig: true },
  ])
})

test("a warning in the app's console has no control character", () => {
  const warnings = captureWarnings()
  const stateSanitizer = () => {
    throw new Error('a\x1b[2J\u202eb')
  }
  storeOf(calculator, { stateSanitizer })
  expect(warnings).toEqual([expect.stringContaining('a\\u001b[2J\\u202eb')])
})
