import { autorun, makeAutoObservable, observable, runInAction, toJS } from 'mobx'
import { proxy, ref, snapshot } from 'valtio/vanilla'
import { devtools, proxyMap } from 'valtio/vanilla/utils'
import { expect, onTestFinished, test } from 'vitest'
import { rigWithGlobals } from './rig.ts'

function onJump(connection, take: (state: any) => void) {
  connection.subscribe(({ payload, state }) => {
    if (payload?.type === 'JUMP_TO_ACTION') take(JSON.parse(state))
  })
}

test('Valtio shows each past, and is then as it was, with its own objects', async () => {
  const rig = await rigWithGlobals()
  const handle = ref({ open: true })
  const state: any = proxy({
    rows: [{ n: 1 }, { n: 2 }],
    user: { at: new Date(1), nothing: undefined, greet() {} },
    tags: proxyMap([['a', 1]]),
    gone: 1,
    handle,
    get count() {
      return this.rows.length
    },
  })
  const { rows, user, tags } = state
  devtools(state, { enabled: true })
  const read = () => {
    const now: any = snapshot(state)
    const plain = { ...now, tags: [...now.tags] }
    return [Reflect.ownKeys(now), plain, now.selected === now.rows[0]]
  }
  const pasts = [read()]
  const changes = [
    () => (state.selected = rows[0]),
    () => rows.shift(),
    () => tags.set('b', 2),
    () => Object.assign(user, { at: new Date(2), later: 1 }),
    () => delete state.gone,
    () => (state.selected = rows[0]),
  ]
  for (const change of changes) {
    change()
    await Promise.resolve()
    pasts.push(read())
  }
  expect((await rig.listed(6))[2][1].tags).toEqual(new Map(Object.entries({ a: 1, b: 2 })))

  for (const id of [0, 3, 1, 1, 5, 2, 6, 6]) {
    await rig.jump(id)
    expect(read()).toStrictEqual(pasts[id])
  }
  for (const [key, own] of Object.entries({ rows, user, tags, handle }))
    expect(state[key]).toBe(own)
  rows[0].n = 9
  expect((await rig.listed(7))[6][1].selected).toEqual({ n: 9 })

  const text = rig.export()
  await rig.command({ type: 'revert' })
  expect(read()).toStrictEqual(pasts[0])
  await rig.import(text)
  state.rows.push({ n: 3 })
  await Promise.resolve()
  expect([state.count, state.tags.get('b'), (await rig.listed(8))[7][1].rows]).toEqual([
    2,
    2,
    [{ n: 9 }, { n: 3 }],
  ])
})

test.each([
  ['a MobX observable', observable],
  ['a plain object', (state) => state],
])('%s that is sent each time is recorded, and given back, as it was then', async (_, make) => {
  const rig = await rigWithGlobals()
  const state = make({ n: 0, list: [], seen: new Map(), user: { name: 'a' } })
  const connection = rig.extension.connect()
  let given
  onJump(connection, (past) => (given = past))
  connection.init(state)
  const pasts = [structuredClone(toJS(state))]
  const changes = [
    () => state.n++,
    () => state.list.push({ id: 1 }),
    () => state.seen.set('k', new Date(1)),
    () => (state.user.name = 'b'),
  ]
  for (const change of changes) {
    runInAction(change)
    connection.send('change', state)
    pasts.push(structuredClone(toJS(state)))
  }
  expect((await rig.listed(4)).map(([, past]) => past)).toEqual(pasts.slice(1))
  for (const id of [1, 0, 3, 2, 4]) {
    await rig.jump(id)
    expect(given).toEqual(pasts[id])
  }
  const { history } = await rig.recording()
  expect(history.entries.flatMap(({ warnings }) => warnings ?? [])).toEqual([])
})

test('MobX class stores stay observable through a jump', async () => {
  class Cart {
    items: string[] = []
    constructor() {
      makeAutoObservable(this)
    }
    get size() {
      return this.items.length
    }
    add(item: string) {
      this.items.push(item)
    }
  }
  const rig = await rigWithGlobals()
  const cart = new Cart()
  const root = observable({ cart })
  const sizes: number[] = []
  onTestFinished(autorun(() => sizes.push(root.cart.size)))
  const connection = rig.extension.connect()
  onJump(connection, (past) => runInAction(() => Object.assign(root, past)))
  connection.init(root)
  cart.add('tea')
  connection.send('add', root)
  await rig.jump(0)
  await rig.jump(null)
  cart.add('jam')
  expect(sizes).toEqual([0, 1, 0, 1, 2])
})

test.each<[string, (store: any, past: any) => any]>([
  ['into itself', (store, past) => Object.assign(store, past)],
  ['into a new state', (store, past) => Object.assign({}, store, past)],
  ['over defaults', (_, past) => Object.assign({}, { n: -1, own: 'kept' }, past)],
  ['into a new object', (_, past) => Object.assign({ own: 'kept' }, past)],
])('a store that reports some fields, and merges a jump %s, keeps the rest', async (_, merge) => {
  const rig = await rigWithGlobals()
  let store: any = { n: 0, own: 'kept' }
  const connection = rig.extension.connect()
  onJump(connection, (past) => (store = merge(store, past)))
  connection.init({ n: 0 })
  Object.assign(store, { n: 1, later: true })
  connection.send('change', { n: 1, later: true })
  await rig.jump(0)
  expect(store).toStrictEqual({ n: 0, own: 'kept' })
  await rig.jump(null)
  expect(store).toStrictEqual({ n: 1, own: 'kept', later: true })
})
