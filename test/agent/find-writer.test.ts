import { readFileSync } from 'node:fs'
import {
  combineReducers,
  createEntityAdapter,
  createNextState as produce,
  createSlice,
} from '@reduxjs/toolkit'
import { describe, expect, test } from 'vitest'
import { findWriter } from '../../agent/rerun/find-writer.ts'
import { parsePath } from '../../core/text/path.ts'
import { isLibraryAddress, parseStack } from '../../core/text/stack.ts'
import { startRig, storeOf } from '../support/stores.ts'

const ownLines = readFileSync(import.meta.filename, 'utf8').split('\n')

/** The text of the line in this file that an answer names first. */
function lineOf(written) {
  if (written.unknown) return written.unknown
  const { address, line } = parseStack(written.stack).find(
    ({ address }) => !isLibraryAddress(address),
  )!
  expect(address).toBe(import.meta.filename)
  return ownLines[line - 1].trim()
}

function writerOf(reducer, before, type: string, path: string, payload?: unknown): any {
  const action = { type, payload }
  const after = reducer(structuredClone(before), action)
  return findWriter({ reducer, before, action, after }, parsePath(path))
}

const cart = () => ({
  total: 1,
  coupon: 'A',
  user: { name: 'Ada', tags: ['x'] },
  items: [
    { id: 1, qty: 1 },
    { id: 2, qty: 1 },
  ],
})

describe('on drafts', () => {
  function applyDiscount(state) {
    state.total *= 0.5
  }
  const { reducer } = createSlice({
    name: 'cart',
    initialState: cart() as any,
    reducers: {
      twice(state) {
        state.total = 2
        state.coupon = 'B'
        applyDiscount(state)
        state.total += 3
        state.user.name = 'Bo'
      },
      helped: (state) => applyDiscount(state),
      raised(state) {
        state.items[0].qty = 7
        state.items[1].qty = 8
      },
      pushed(state) {
        state.items.push({ id: 0, qty: 5 })
        state.items.sort((a, b) => a.id - b.id)
      },
      moved(state) {
        state.items[1].qty++
        state.items.reverse()
      },
      removed(state) {
        delete state.coupon
        state.items.pop()
        state.user.tags = state.user.tags.filter(() => false)
      },
      replaced(state, { payload }) {
        state.user = payload
        state.total = 0
      },
      spread(state) {
        Object.keys(state)
        const next = { ...state, total: 9 }
        Object.entries(state)
        return next
      },
    },
  })
  const root = combineReducers({ cart: reducer })

  test.each([
    ['twice', 'total', 'state.total += 3'],
    ['twice', 'coupon', "state.coupon = 'B'"],
    ['twice', 'user', "state.user.name = 'Bo'"],
    ['helped', 'total', 'state.total *= 0.5'],
    ['raised', 'items[0].qty', 'state.items[0].qty = 7'],
    ['raised', 'items[1].qty', 'state.items[1].qty = 8'],
    ['pushed', 'items[0].qty', 'state.items.push({ id: 0, qty: 5 })'],
    ['moved', 'items[0].qty', 'state.items[1].qty++'],
    ['removed', 'coupon', 'delete state.coupon'],
    ['removed', 'items[1]', 'state.items.pop()'],
    ['removed', 'user.tags[0]', 'state.user.tags = state.user.tags.filter(() => false)'],
    ['replaced', 'user.name', 'state.user = payload'],
    ['spread', 'total', 'const next = { ...state, total: 9 }'],
    ['helped', 'user.name', 'Run again, the reducer does not change this value.'],
  ])('%s: %s', (type, path, line) => {
    expect(
      lineOf(writerOf(root, { cart: cart() }, `cart/${type}`, `cart.${path}`, { name: 'Cy' })),
    ).toBe(line)
  })

  test('an object that was changed after it was assigned is not said to be written there', () => {
    const late = produce((state: any) => {
      const user = { name: 'first' }
      state.user = user
      user.name = 'second'
    })
    expect(writerOf(late, cart(), 'any', 'user.name').how).toBe('copied')
  })
})

describe.each([
  ['unsorted', undefined],
  ['sorted', (a, b) => a.rank - b.rank],
])('through an entity adapter, %s', (_, sortComparer) => {
  const adapter = createEntityAdapter<any>({ sortComparer })
  const before = adapter.setAll(adapter.getInitialState(), [
    { id: 'a', rank: 1 },
    { id: 'b', rank: 2 },
  ])
  const { reducer } = createSlice({
    name: 'rows',
    initialState: before,
    reducers: {
      all(state) {
        adapter.updateOne(state, { id: 'a', changes: { rank: 5 } })
        adapter.addOne(state, { id: 'c', rank: 0 })
        adapter.removeOne(state, 'b')
      },
    },
  })
  test.each([
    ['entities.a.rank', 'adapter.updateOne('],
    ['entities.c', 'adapter.addOne('],
    ['entities.b', 'adapter.removeOne('],
  ])('%s', (path, call) => {
    expect(lineOf(writerOf(reducer, before, 'rows/all', path))).toContain(call)
  })
})

describe('without Immer', () => {
  function reducer(state, { type }) {
    if (type === 'total') return { ...state, total: 2 }
    if (type === 'assign') return Object.assign({}, state, { total: 3 })
    if (type === 'fresh') return { total: 4 }
    if (type === 'nested') {
      const user = { ...state.user, name: 'Bo' }
      return { ...state, user }
    }
    if (type === 'map') {
      const raise = (item) => ({ ...item, qty: 2 })
      const items = state.items.map((item) => (item.id === 2 ? raise(item) : item))
      return { ...state, items, ids: state.items.map(({ id }) => id) }
    }
    if (type === 'append') {
      const items = [...state.items, { id: 3 }]
      return { ...state, items }
    }
    if (type === 'filter') {
      const items = state.items.filter(({ id }) => id === 1)
      return { ...state, items, ids: state.items.map(({ id }) => id) }
    }
    if (type === 'mutate') state.items[0].qty = 6
    if (type === 'keyed') {
      const byId = new Map(state.byId)
      byId.set('a', 2)
      byId.set('b', 3)
      return { ...state, byId }
    }
    return state
  }

  test.each([
    ['total', 'total', '{ ...state, total: 2 }'],
    ['assign', 'total', 'Object.assign({}, state'],
    ['nested', 'user.name', 'const user = { ...state.user'],
    ['map', 'items[1].qty', 'const raise ='],
    ['append', 'items[2].id', 'const items = [...state.items'],
    ['filter', 'items[1]', 'state.items.filter('],
    ['mutate', 'items[0].qty', 'state.items[0].qty = 6'],
    ['keyed', 'byId.a', "byId.set('a', 2)"],
    ['fresh', 'total', 'The reducer returned a new value'],
  ])('%s: %s', (type, path, line) => {
    expect(
      lineOf(writerOf(reducer, { ...cart(), byId: new Map([['a', 1]]) }, type, path)),
    ).toContain(line)
  })

  test('an answer says when the reducer no longer gives the recorded value', () => {
    const step = { reducer, before: cart(), action: { type: 'total' } }
    expect(findWriter({ ...step, after: { total: 2 } }, ['total'])).toMatchObject({
      differs: false,
    })
    expect(findWriter({ ...step, after: { total: NaN } }, ['total'])).toMatchObject({
      differs: true,
    })
  })
})

test('a reducer that mutates, freezes and throws leaves the app and its globals as they were', () => {
  class Tally {
    #count = 0
    raise() {
      return ++this.#count
    }
  }
  const values = () => ({
    ...cart(),
    seen: new Set([1]),
    byId: new Map([['a', {}]]),
    at: new Date(5),
    bytes: new Uint8Array(100_000),
  })
  const [before, action] = [
    { ...values(), tally: new Tally() },
    { type: 'all', list: [2, 1] },
  ]
  const globals = () => [Proxy.revocable, Map.prototype.set, Set.prototype.add]
  const original = globals()
  const reducer = (state, { list }: any) => {
    state.items.push(list.sort())
    state.seen.add(2)
    state.byId.get('a').x = 1
    state.at.setTime(6)
    state.bytes[0] = 1
    Object.freeze(state.user)
    state.tally.raise()
  }
  expect(lineOf(findWriter({ reducer, before, action, after: before }, ['byId', 'a']))).toContain(
    'The reducer threw',
  )
  const { tally, ...rest } = before
  expect([rest, action.list, tally.raise(), Object.isFrozen(before.user)]).toEqual([
    values(),
    [2, 1],
    1,
    false,
  ])
  expect(globals()).toEqual(original)
})

test('a store answers for an earlier entry, and neither that nor a step changes it', async () => {
  const rig = await startRig()
  const seen: number[] = []
  const reducer = (state = { log: [] as number[] }, action) => {
    if (action.type !== 'logged') return state
    seen.push(state.log.length)
    state.log.push(action.n)
    return state
  }
  const store = storeOf(reducer, { url: rig.url })
  for (const n of [1, 2, 3]) store.dispatch({ type: 'logged', n })
  let notified = 0
  store.subscribe(() => notified++)

  expect(lineOf(await rig.command({ type: 'written', id: 2, path: ['log', 1] }))).toBe(
    'state.log.push(action.n)',
  )
  await rig.command({ type: 'step', id: 1 })
  expect(seen).toEqual([0, 1, 2, 1, 0])
  expect([store.getState(), notified, store.retrace.history().entries.length]).toEqual([
    { log: [1, 2, 3] },
    0,
    3,
  ])
  await expect(rig.command({ type: 'written', id: 9, path: [] })).rejects.toThrow(
    'There is no entry 9',
  )
})
