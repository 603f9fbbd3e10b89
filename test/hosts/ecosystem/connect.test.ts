import { devToolsEnhancer } from '@redux-devtools/remote'
import { legacy_createStore } from 'redux'
import { proxy } from 'valtio/vanilla'
import { devtools as valtioDevtools } from 'valtio/vanilla/utils'
import { expect, test } from 'vitest'
import { devtools } from 'zustand/middleware'
import { createStore } from 'zustand/vanilla'
import { encode } from '../../../core/values/encode.ts'
import { add, calculator, captureWarnings, startRig } from '../../support/stores.ts'
import { rigWithGlobals } from '../connect/rig.ts'

test('Zustand: jump, dispatch, pause, commit and revert, with its Maps and functions unharmed', async () => {
  const warnings = captureWarnings()
  const rig = await rigWithGlobals()
  const tags = new Map([['a', 1]])
  const store = createStore<any>()(
    devtools((set) => ({ n: 0, tags, inc: () => set(({ n }) => ({ n: n + 1 }), false, 'inc') }), {
      enabled: true,
    }),
  )
  const { inc } = store.getState()
  for (let n = 0; n < 3; n++) inc()
  const { history } = await rig.recording()

  await rig.jump(1)
  expect(store.getState()).toEqual({ n: 1, tags, inc })
  expect(warnings).toEqual([])
  await rig.jump(null)
  await rig.dispatch({ type: '__setState', state: { n: 9 } })
  await rig.command({ type: 'commit' })
  await rig.command({ type: 'pause', on: true })
  inc()
  await rig.command({ type: 'pause', on: false })
  inc()
  await expect.poll(() => history.entries.map(({ action }) => action.type)).toEqual(['inc'])
  await rig.command({ type: 'revert' })
  expect([store.getState().n, history.entries]).toEqual([9, []])
})

test('Valtio: record, jump and return', async () => {
  const rig = await rigWithGlobals()
  const state = proxy({ n: 0 })
  valtioDevtools(state, { name: 'valtio', enabled: true })
  const { history } = await rig.recording()
  for (const n of [1, 2]) {
    state.n = n
    await expect.poll(() => history.latest).toEqual({ n })
  }
  await rig.jump(1)
  expect(state.n).toBe(1)
  await rig.jump(null)
  expect([state.n, history.entries.map(({ action }) => action.type)]).toEqual([
    2,
    ['set:n', 'set:n'],
  ])
})

test('the real remote client: jump, skip, dispatch and commit, past its own maxAge', async () => {
  const rig = await startRig()
  const options = {
    hostname: '127.0.0.1',
    port: rig.inspector.port,
    realtime: true,
    name: 'phone',
    maxAge: 4,
    actionCreators: { add },
  }
  const store: any = legacy_createStore(calculator, devToolsEnhancer(options as any) as any)
  store.dispatch(add(1))
  const recording = await rig.recording()
  const { history } = recording
  for (const by of [2, 4, 8]) store.dispatch(add(by))
  await rig.dispatch(add(16))
  expect([recording.header.app, history.entries.length, history.latest]).toEqual([
    'phone',
    5,
    { n: 31 },
  ])

  await rig.jump(3)
  expect([store.getState(), recording.status.cursor]).toEqual([{ n: 7 }, 3])
  await expect(rig.jump(1)).rejects.toThrow("Raise the remote client's maxAge")
  await rig.command({ type: 'create', name: 'add', args: encode([32]) })
  expect(history.latest).toEqual({ n: 63 })
  await rig.jump(null)
  await rig.skip(4)
  await rig.command({ type: 'sweep' })
  expect([store.getState(), history.latest, history.entries.map(({ id }) => id)]).toEqual([
    { n: 55 },
    { n: 55 },
    [1, 2, 3, 5, 6],
  ])
  await expect(rig.dispatch({ type: 'boom' })).rejects.toThrow('no such sum')
  await rig.command({ type: 'commit' })
  expect([history.base, history.entries]).toEqual([{ n: 55 }, []])
})
