import { expect, test } from 'vitest'
import { createJSONStorage, devtools, persist } from 'zustand/middleware'
import { createStore } from 'zustand/vanilla'
import { encode } from '../../../core/values/encode.ts'
import { captureWarnings } from '../../support/stores.ts'
import { rigWithGlobals } from './rig.ts'

class Point {
  x: number
  constructor(x: number) {
    this.x = x
  }
}

let names = 0
const storeOf = (state, options = {}) =>
  createStore<any>()(devtools(() => state, { enabled: true, ...options }))
const rich = () => ({
  at: new Date(1),
  tags: new Map([['a', 1]]),
  point: new Point(1),
  nothing: undefined,
  actions: { inc() {}, reset() {} },
  other: { reset() {} },
})

test.each([
  ['alone', {}],
  ['with serialize', { serialize: { options: { map: true } } }],
  ['on a shared connection', { store: 'a' }],
  ['shared, with serialize', { store: 'a', serialize: true }],
])('%s, a jump, a revert and a reset give the very states that it had', async (_, options) => {
  const warnings = captureWarnings()
  const rig = await rigWithGlobals()
  const builtIns = [JSON.parse, JSON.stringify, Object.assign]
  const name = `store ${++names}`
  const store = storeOf(rich(), { name, ...options })
  const other = 'store' in options ? storeOf(rich(), { name, ...options, store: 'b' }) : undefined
  const otherState = other?.getState()
  const states = [store.getState()]
  store.subscribe((state) => states.length < 5 && states.push(state))
  store.setState({ tags: new Map([['b', 2]]) })
  store.setState({ at: new Date(2), point: new Point(2), nothing: 1, later: true })
  store.setState({ actions: store.getState().actions }, true)
  store.setState({ last: NaN })

  for (const id of [1, 0, 3, 2, 4, 0]) {
    await rig.jump(id)
    expect(store.getState()).toBe(states[id])
  }
  for (const type of ['revert', 'reset']) {
    await rig.jump(null)
    store.setState({ later: true })
    await rig.command({ type })
    expect(store.getState()).toBe(states[0])
  }
  expect(other?.getState()).toBe(otherState)
  expect([warnings, JSON.parse, JSON.stringify, Object.assign]).toEqual([[], ...builtIns])
})

test('under persist, and with a getter, a return leaves store and storage as they were', async () => {
  const rig = await rigWithGlobals()
  let stored = JSON.stringify({ state: { n: 5 }, version: 0 })
  const storage = { getItem: () => stored, setItem: (_, text) => (stored = text), removeItem() {} }
  const first = () => ({
    n: 0,
    get twice() {
      return this.n * 2
    },
  })
  const store = createStore<any>()(
    persist(devtools(first, { enabled: true }), {
      name: 'n',
      storage: createJSONStorage(() => storage),
    }),
  )
  store.setState({ n: 6 })
  const before = [store.getState(), stored]
  await rig.jump(0)
  expect(store.getState().n).toBe(0)
  await rig.jump(null)
  expect(store.getState()).toBe(before[0])
  expect(stored).toBe(before[1])
})

test('a return brings back what happened during a pause', async () => {
  const rig = await rigWithGlobals()
  const store = storeOf({ n: 0 })
  store.setState({ n: 1 })
  await rig.command({ type: 'pause', on: true })
  store.setState({ n: 2 })
  await rig.jump(0)
  await rig.jump(null)
  expect(store.getState()).toEqual({ n: 2 })
})

test('if one store of a connection cannot move, none does', async () => {
  const rig = await rigWithGlobals()
  const a = storeOf({ n: 0 }, { name: 'big', store: 'a' })
  storeOf({ n: 1n }, { name: 'big', store: 'b' })
  a.setState({ n: 1 })
  await expect(rig.jump(0)).rejects.toThrow('BigInt')
  expect(a.getState()).toEqual({ n: 1 })
})

test('an import gives the store its own classes and functions, or is refused', async () => {
  const rig = await rigWithGlobals()
  const first = rich()
  const store = storeOf(first)
  store.setState({ point: new Point(2), at: new Date(2) })
  const wanted = store.getState()
  const text = rig.export()
  store.setState({ point: new Point(3), later: 1 })
  await rig.import(text)
  expect(store.getState()).toStrictEqual(wanted)
  await rig.jump(0)
  expect(store.getState()).toStrictEqual(first)

  const before = store.getState()
  const fileOf = (state) =>
    JSON.stringify({ actionsById: {}, stagedActionIds: [0], computedStates: [{ state }] })
  await expect(rig.import(text.replaceAll('Point', 'Vector'))).rejects.toThrow('Vector')
  await expect(rig.import(fileOf(first))).rejects.toThrow('plain JSON for at')
  expect(store.getState()).toBe(before)
  await rig.import(fileOf({ n: 1, actions: {} }))
  expect(store.getState()).toEqual({ n: 1, actions: first.actions })
})

test('an action creator runs once', async () => {
  const rig = await rigWithGlobals()
  const add = (by) => store.setState(({ n }) => ({ n: n + by }))
  const store = storeOf({ n: 0, add }, { actionCreators: { add: true } })
  await rig.command({ type: 'create', name: 'add', args: encode([2]) })
  expect(store.getState().n).toBe(2)
})
