import { configureStore, createSlice } from '@reduxjs/toolkit'
import { legacy_createStore as createStore } from 'redux'
import { expect, test, vi } from 'vitest'
import { retrace } from '../../agent/index.ts'
import { withValueAt } from '../../core/history/rerun.ts'
import { encode } from '../../core/values/encode.ts'
import {
  add,
  calculator,
  exported,
  holder,
  idsOf,
  set,
  startRig,
  storeOf,
} from '../support/stores.ts'

const rowsOf = (count: number) => Array.from({ length: count }, (_, id) => ({ id }))
const statesOf = (store) => idsOf(store).map(store.retrace.stateAt)
const recordedStates = ({ history }) => history.entries.map((_, at) => history.stateAt(at + 1))

test('a row that an action pointed at stays deleted, however often the history is replayed', () => {
  const reducer = (rows = rowsOf(3), { type, row }) => {
    if (type === 'edit') return rows.map((it) => (it.id === 0 ? { ...it, done: true } : it))
    return type === 'delete' ? rows.filter((it) => it !== row) : rows
  }
  const store = storeOf(reducer)
  store.dispatch({ type: 'edit' })
  store.dispatch({ type: 'delete', row: store.getState()[0] })
  const state = store.getState()
  for (let time = 0; time < 3; time++) expect(store.retrace.replay().changed).toEqual([])
  expect(store.getState()).toBe(state)
})

test.each([
  ['the state', (state) => ({ ...state })],
  ['each row', (state) => ({ rows: state.rows.map((row) => ({ ...row })) })],
  ['the rows, beside a change', (state) => ({ rows: structuredClone(state.rows), n: 1 })],
])('so it does after an import, though a reducer had made an equal copy of %s', (_, copy) => {
  const reducer = (state = { rows: rowsOf(3) }, { type, row }) => {
    if (type === 'add') return { ...state, rows: [...state.rows, { id: 3 }] }
    if (type === 'delete') return { ...state, rows: state.rows.filter((it) => it !== row) }
    return type === 'copy' ? copy(state) : state
  }
  const [first, second] = [storeOf(reducer), storeOf(reducer)]
  for (const type of ['copy', 'add']) first.dispatch({ type })
  for (const at of [3, 0]) first.dispatch({ type: 'delete', row: first.getState().rows[at] })
  second.retrace.import(first.retrace.export())

  expect(second.retrace.replay().changed).toEqual([])
  expect(second.getState()).toEqual(first.getState())
})

test('a replay of an import takes a copy in the place of a row that was put there', () => {
  const reducer =
    (pick) =>
    (state, { type }) =>
      type === 'select' ? { ...state, selected: pick(state.rows[0]) } : state
  const first = storeOf(
    reducer((row) => row),
    {},
    { rows: rowsOf(2) },
  )
  first.dispatch({ type: 'select' })
  const second = storeOf(
    reducer((row) => ({ ...row })),
    {},
    { rows: [] },
  )
  second.retrace.import(first.retrace.export())
  second.retrace.replay()

  const { rows, selected } = second.getState()
  expect([selected, selected === rows[0]]).toEqual([{ id: 0 }, false])
})

test('a replay takes a result that differs only in what it shares', () => {
  const reducer =
    (pick) =>
    (state, { type }) =>
      type === 'select' ? { ...state, selected: pick(state.rows[0]) } : state
  const rows = Object.freeze(rowsOf(2).map(Object.freeze))
  const store = storeOf(
    reducer((row) => ({ ...row })),
    {},
    { rows },
  )
  store.dispatch({ type: 'select' })
  store.replaceReducer(reducer((row) => row))
  store.retrace.replay()
  expect(store.getState().selected).toBe(rows[0])
})

test.each([
  ['within the budget, a jump gives the very state', 128, true],
  ['past it, a jump gives the same rows in a frozen copy of the list', 0.5, false],
])('%s', (_, maxMegabytes, isVeryState) => {
  const { reducer, actions } = createSlice({
    name: 'table',
    // One such list takes more than the smaller budget gives to old states, at any pace.
    initialState: { rows: rowsOf(15_000) as any[], selected: null as any },
    reducers: {
      edited: (state, { payload }) => void (state.rows[payload].edits = payload),
      selected: (state, { payload }) => void (state.selected = state.rows[payload]),
    },
  })
  const store: any = configureStore({
    reducer,
    middleware: () => [] as any,
    enhancers: (getDefault) => getDefault().prepend(retrace({ url: false, maxMegabytes })),
  })
  const script = [
    actions.edited(0),
    actions.selected(0),
    ...rowsOf(100).map(({ id }) => actions.edited(id + 1)),
  ]
  const states = script.map((action) => (store.dispatch(action), store.getState()))
  store.retrace.jump(21)
  const state = store.getState()
  expect(state === states[20]).toBe(isVeryState)
  expect(state.rows.every((row, at) => row === states[20].rows[at])).toBe(true)
  expect([
    state.rows.indexOf(state.selected),
    Object.isFrozen(state),
    Object.isFrozen(state.rows),
  ]).toEqual([0, true, true])
  const recorded: any = exported(store).history.stateAt(21)
  expect(recorded.rows.indexOf(recorded.selected)).toBe(0)
})

test('an action that points at a large value of the state is recorded as a reference', () => {
  const table = { rows: rowsOf(20_000) }
  const store = storeOf(holder, {}, { tables: [{}, table] })
  store.dispatch(set(({ tables }) => ({ tables: tables.toReversed() })))
  const { length } = store.retrace.export()
  store.dispatch({ type: 'look', at: table, row: table.rows[777] })
  expect(store.retrace.export().length - length).toBeLessThan(300)
  const { entries, latest } = exported(store).history as any
  expect(entries[1].action.at).toBe(latest.tables[0])
  expect(entries[1].action.row).toEqual({ id: 777 })
})

const pushing = (list = [], { type, item }) => (type === 'push' && list.push(item as never), list)
const push = (item: number) => ({ type: 'push', item })

test('a reducer that mutated, once mended, replays from the state as it was', () => {
  const store = storeOf(pushing)
  for (const item of [1, 2]) store.dispatch(push(item))
  store.retrace.jump(1)
  expect([store.getState(), exported(store).status.rebuilt]).toEqual([[1], 'mutation'])
  store.retrace.toLatest()
  store.replaceReducer((list, { type, item }) => (type === 'push' ? [...list, item] : list))
  expect(store.retrace.replay().changed).toEqual([])
  expect([statesOf(store), recordedStates(exported(store))]).toEqual(Array(2).fill([[1], [1, 2]]))
})

test('a reducer that is edited into mutating spoils neither the past nor its own result', () => {
  const store = storeOf((list = [], { type, item }) => (type === 'push' ? [...list, item] : list))
  for (const item of [1, 2]) store.dispatch(push(item))
  store.replaceReducer(pushing)
  store.retrace.replay()
  expect([store.retrace.stateAt(0), ...statesOf(store)]).toEqual([[], [1], [1, 2]])
})

test('an export of a mutated history whose start was folded ends at the real state', () => {
  const store = storeOf(pushing, { maxAge: 3 })
  for (const item of [1, 2, 3, 4]) store.dispatch(push(item))
  expect(recordedStates(exported(store))).toEqual([
    [1, 2],
    [1, 2, 3],
    [1, 2, 3, 4],
  ])
})

test('an object that is mutated after it left the state comes back as it was', async () => {
  const rig = await startRig()
  const store = storeOf((state = null, { type, form = null }) => (type === 'form' ? form : state), {
    url: rig.url,
  })
  const form = { name: 'a' }
  store.dispatch({ type: 'form', form })
  store.dispatch({ type: 'form' })
  form.name = 'b'
  await rig.skip(2)
  expect([store.getState(), (await rig.recording()).history.latest]).toEqual(
    Array(2).fill({ name: 'a' }),
  )
})

test.each([
  ['a row that is still in its place', (state) => state.rows[7]],
  ['a row that has been replaced', (state) => state.rows[2]],
  ['the list', (state) => state.rows],
])('a change to %s in a rebuilt state is undone for the next jump', (_, pick) => {
  const store = storeOf(holder, { maxMegabytes: 0.5 }, { rows: rowsOf(15_000) })
  for (const at of [1, 2, 3]) store.dispatch(set(({ rows }) => ({ rows: rows.with(at, { at }) })))
  store.retrace.jump(1)
  const expected = structuredClone(store.getState())
  pick(store.getState())[0] = 'changed'
  store.dispatch(add(1))
  store.retrace.jump(1)
  expect(store.getState()).toEqual(expected)
})

test('an action that is reused and changed between dispatches replays as it was each time', () => {
  const store = storeOf()
  const action = add(1)
  for (const by of [1, 10, 100]) store.dispatch(Object.assign(action, { by }))
  store.retrace.skip(1)
  expect(store.getState()).toEqual({ n: 110 })
})

test('a row that is mutated and then dispatched is recorded with its change, in a large state too', () => {
  const rows: any[] = rowsOf(20_000)
  const store = storeOf(holder, {}, { rows })
  rows[5].done = true
  store.dispatch({ type: 'update', row: rows[5] })
  const { entries, base, latest } = exported(store).history as any
  expect([base.rows[5], latest.rows[5], entries[0].action.row]).toEqual([
    { id: 5 },
    rows[5],
    rows[5],
  ])
})

test('an instance that a reducer changes in place keeps its class when it is rebuilt', () => {
  class Layer {
    config = { label: 'a' }
    label = () => this.config.label
    describe() {
      return `layer ${this.config.label}`
    }
  }
  const store = storeOf(holder, {}, { layers: [new Layer()] })
  store.dispatch(
    set(({ layers: [layer] }) => ({ layers: [Object.assign(layer, { config: { label: 'b' } })] })),
  )
  expect(exported(store).history.entries[0].warnings).toEqual([
    { kind: 'mutation', path: ['layers', 0, 'config', 'label'] },
  ])
  store.retrace.jump(0)
  expect(store.getState().layers[0].describe()).toBe('layer a')
})

test('a change to what an action points at is on that entry, and leaves the bulk of the state unread', () => {
  let reads = 0
  const counted = (row) =>
    Object.defineProperty(row, 'n', { enumerable: true, get: () => ++reads * 0 })
  const rows = rowsOf(100_000).map(counted)
  const layer = { config: { radius: 0 }, rows }
  const reducer = (state, { type, layer, radius }: any) => {
    if (type !== 'resize') return state
    layer.config = { radius }
    return { ...state, layers: [layer] }
  }
  const store = storeOf(reducer, {}, { layers: [layer], selected: { layer }, rows })
  const resize = (radius) => store.dispatch({ type: 'resize', layer, radius })
  // The first finds out that the app mutates, and the second that its state is too large to audit.
  resize(1)
  resize(2)
  reads = 0
  for (let radius = 3; radius <= 20; radius++) resize(radius)
  expect(reads).toBe(0)

  const { history } = exported(store)
  for (let position = 0; position <= 20; position++) {
    const { layers, selected } = history.stateAt(position) as any
    expect(layers[0].config.radius).toBe(position)
    expect(selected.layer).toBe(layers[0])
  }
  expect(history.entries.at(-1).warnings).toMatchObject([
    { path: ['layers', 0, 'config', 'radius'] },
  ])
  store.retrace.jump(7)
  expect(store.getState().selected.layer.config.radius).toBe(7)
})

test('an instance with private fields is never copied, and the state says so', () => {
  class Account {
    #pin = 1
    history: number[] = []
    pin() {
      return this.#pin
    }
  }
  const store = storeOf(holder, {}, { account: new Account() })
  store.dispatch(set((state) => (state.account.history.push(1), state)))
  store.retrace.jump(0)
  expect([store.getState().account.pin(), exported(store).status.rebuilt]).toEqual([
    1,
    'incomplete',
  ])
})

test('a mutation is recorded under a sanitizer that copies', () => {
  const stateSanitizer = ({ list }) => ({ list: [...list] })
  const store = storeOf(holder, { stateSanitizer }, { list: [], pin: 'hunter' })
  store.dispatch(set((state) => (state.list.push(1), state)))
  store.dispatch(set((state) => ((state.pin = 'hunter2'), state)))
  expect(recordedStates(exported(store))).toEqual([{ list: [1] }, { list: [1] }])
  expect(store.retrace.export()).not.toContain('hunter')
  store.retrace.jump(1)
  expect(store.getState()).toEqual({ list: [1], pin: 'hunter' })
})

function todos(list = [], { type, name }: any) {
  if (type === 'add') return [...list, { name }]
  return type === 'done'
    ? list.map((it: any) => (it.name === name ? { ...it, done: true } : it))
    : list
}

function pausedTodos() {
  const store = storeOf(todos)
  for (const name of ['a', 'b']) store.dispatch({ type: 'add', name })
  store.retrace.pause(true)
  store.dispatch({ type: 'done', name: 'a' })
  store.retrace.pause(false)
  return store
}

test('a skip reruns the actions of a later pause', () => {
  const store = pausedTodos()
  store.retrace.skip(1)
  expect(store.getState()).toEqual([{ name: 'b' }])
})

test('where those actions were not kept, it is refused and changes nothing', () => {
  const store = storeOf(todos)
  store.retrace.import(pausedTodos().retrace.export())
  const before = [store.getState(), store.retrace.export()]
  expect(() => store.retrace.skip(1)).toThrow(
    /Entry 3 \(@@PAUSED\) cannot be run again.*Nothing was changed/,
  )
  expect([store.getState(), store.retrace.export()]).toEqual(before)
  expect(store.retrace.replay().changed).toEqual([])
})

test.each([
  ['hidden', { actionsDenylist: 'times' }],
  [
    'sanitized',
    { actionSanitizer: (action) => (action.type === 'times' ? { ...action, by: '?' } : action) },
  ],
  ['redacted', { redact: ['secret'] }],
  [
    'masked by a replacer',
    { serialize: { replacer: (key, value) => (key === 'secret' ? 0 : value) } },
  ],
  [
    'sanitized in place',
    { actionSanitizer: (action) => (action.secret && (action.secret = 0), action) },
  ],
])('an imported action that was %s is not run, and keeps its recorded result', (_, options) => {
  const reducer = (state = { n: 0, other: 0 }, action) =>
    action.type === 'other'
      ? { ...state, other: state.other + 1 }
      : { ...state, ...calculator({ n: state.n }, action) }
  const source = storeOf(reducer, options)
  for (const action of [add(2), { type: 'other' }, { type: 'times', by: 5, secret: 1 }])
    source.dispatch(action)
  const store = storeOf(reducer)
  store.retrace.import(source.retrace.export())
  expect([store.retrace.replay().changed, store.getState()]).toEqual([[], { n: 10, other: 1 }])
  expect(() => store.retrace.skip(2)).toThrow('the state before it would now be another')
  expect(() => store.retrace.skip(1)).toThrow('does not fit what n would now be')
})

test.each([
  ['redact', { redact: ['token'] }, 'token is redacted'],
  [
    'a replacer',
    { serialize: { replacer: (key, value) => (key === 'token' ? '***' : value) } },
    'replacer',
  ],
  ['a stateSanitizer', { stateSanitizer: (state) => ({ ...state, token: '?' }) }, 'stateSanitizer'],
])('with %s, the app never gets a recorded state', async (_, options, reason) => {
  const rig = await startRig()
  const store = storeOf(holder, { url: rig.url, maxAge: 2, ...options })
  for (const token of ['a', 'b', 'c']) {
    store.dispatch(set(() => ({ token })))
    await store.retrace.flush()
  }
  await expect(rig.jump(1)).rejects.toThrow(reason)
  expect(() => store.retrace.import(store.retrace.export())).toThrow(reason)
  expect([store.getState(), idsOf(store)]).toEqual([{ token: 'c' }, [3]])
})

test('an action from the inspector that has a redacted value in it is refused', async () => {
  const rig = await startRig()
  const store = storeOf(holder, { url: rig.url, redact: ['token'] })
  store.dispatch({ type: 'login', token: 'a' })
  await store.retrace.flush()
  const { action } = (await rig.recording()).history.entries[0]
  await expect(rig.command({ type: 'dispatch', action: encode(action) })).rejects.toThrow(
    'token of the action is redacted',
  )
})

test('an entry that was reordered and then folded can be jumped to', async () => {
  const rig = await startRig()
  const store = storeOf(calculator, { url: rig.url, maxAge: 4 })
  for (const by of [1, 2, 4]) store.dispatch(add(by))
  store.retrace.reorder(3, 1)
  for (const by of [8, 16]) store.dispatch(add(by))
  await store.retrace.flush()
  expect(idsOf(store)).toEqual([2, 4, 5])
  await rig.jump(3)
  expect(store.getState()).toEqual({ n: 4 })
})

test('a secret in a private field stays secret in the copy that undoes a mutation', () => {
  class Login {
    #password = 'hunter1'
    change() {
      this.#password = 'hunter2'
    }
    toString() {
      return `login ${this.#password}`
    }
  }
  const login = new Login()
  const store = storeOf(holder, { redact: ['password'], maxAge: 2 }, { login })
  store.dispatch(set((state) => ({ ...state, n: 1 })))
  store.dispatch(set((state) => (login.change(), state)))
  expect(store.retrace.export()).not.toContain('hunter')
})

test('a large response is recorded as it was at the dispatch, and its rows are never sent again', () => {
  const store = storeOf((state = {}, { type, rows }) => {
    if (type === 'loaded') return { rows, first: rows[0] }
    return type === 'select' ? { ...state, last: state.rows.at(-1) } : state
  })
  const rows: any[] = rowsOf(5000).map((row) => ({
    ...row,
    text: row.id === 7 ? 'x'.repeat(300) : '',
  }))
  store.dispatch({ type: 'loaded', rows })
  rows[4000].id = 'mutated'
  store.dispatch({ type: 'select' })
  const { history } = exported(store) as any
  const [loaded, selected] = [history.stateAt(1), history.stateAt(2)]
  expect([
    history.entries[0].action.rows[4000].id,
    loaded.rows[4000].id,
    selected.rows[4000].id,
  ]).toEqual([4000, 4000, 'mutated'])
  expect([loaded.first === loaded.rows[0], selected.last === selected.rows[4999]]).toEqual([
    true,
    true,
  ])
  expect(store.retrace.export().match(/"id":4999/g)).toHaveLength(1)
  expect(store.retrace.stateAt(1).rows[4000].id).toBe(4000)
})

test('a mutation under a symbol key is undone like any other', () => {
  const key = Symbol('list')
  const store = storeOf((state = { [key]: [] }, { type }) =>
    type === 'push' ? (state[key].push(1), { ...state }) : state,
  )
  for (const item of [1, 2]) store.dispatch(push(item))
  store.retrace.replay()
  expect(store.getState()[key]).toEqual([1, 1])
  store.retrace.skip(2)
  expect(store.getState()[key]).toEqual([1])
})

test('a state with an object that changes its private fields says so, and one with a value object does not', () => {
  class Counter {
    #n = 0
    increment() {
      return ++this.#n
    }
  }
  class Money {
    #cents = 1
    doubled() {
      return this.#cents * 2
    }
  }
  const rebuiltWith = (value) => {
    const store = storeOf(holder, {}, { value })
    store.dispatch(set((state) => ({ ...state, n: 1 })))
    store.retrace.jump(0)
    return exported(store).status.rebuilt
  }
  expect([new Counter(), new Money(), new URL('http://a.test')].map(rebuiltWith)).toEqual([
    'unwatched',
    undefined,
    undefined,
  ])
})

test('a mutation that is found late is put in a range that holds the guilty entry', () => {
  const store = storeOf(holder, {}, { rows: rowsOf(20_000), inner: { n: 0 } })
  for (let id = 1; id <= 20; id++)
    store.dispatch(set((state) => (id === 10 && (state.inner.n = 1), { ...state, id })))
  expect(exported(store).history.entries[19].warnings).toEqual([
    { kind: 'mutation', path: ['inner', 'n'], since: 0 },
  ])
})

test.each([
  ['its constants', {}],
  ['its symbol keys', { [Symbol.for('visits')]: 0 }],
])('an import leaves the app %s', (_, fields) => {
  const NOBODY = Object.freeze({ name: 'guest' })
  const reducer = (state = { user: NOBODY, ...fields }, { type }) =>
    type === 'check' ? { ...state, isKnown: state.user !== NOBODY } : state
  const [source, store] = [storeOf(reducer), storeOf(reducer)]
  source.dispatch({ type: 'check' })
  store.retrace.import(source.retrace.export())
  store.dispatch({ type: 'check' })
  expect(store.getState()).toStrictEqual({ user: NOBODY, isKnown: false, ...fields })
})

test("a test's mocks of the clock and of chance are left for the test", () => {
  const spies = [vi.spyOn(Date, 'now'), vi.spyOn(Math, 'random')]
  createStore((n = 0) => n, retrace({ url: false })).dispatch(add(1))
  const calls = spies.map((spy) => spy.mock.calls.length)
  vi.restoreAllMocks()
  expect(calls).toEqual([0, 0])
})

const tableOf = (width: number) => Object.fromEntries(rowsOf(width).map((row) => [`k${row.id}`, 0]))

test('an old state does not get back a symbol key that its action removed', () => {
  const key = Symbol('tag')
  const store = storeOf(holder, { maxMegabytes: 0.5 }, { table: { ...tableOf(40), [key]: 1 } })
  store.dispatch(set(({ table }) => ({ table: { ...table, k2: 1 } })))
  store.dispatch(set(() => ({ table: { ...tableOf(40), k0: 1 } })))
  const { table } = store.getState()
  for (let count = 1; count <= 100; count++)
    store.dispatch(set((state) => ({ table: { ...state.table, k1: count } })))
  store.retrace.jump(2)
  expect(Reflect.ownKeys(store.getState().table)).toEqual(Reflect.ownKeys(table))
})

test.each([40, 200])('an edit of one of %i fields keeps the symbol keys beside it', (width) => {
  const key = Symbol('tag')
  const edited: any = withValueAt({ table: { ...tableOf(width), [key]: 1 } }, ['table', 'k0'], 5)
  expect([edited.table.k0, edited.table[key]]).toEqual([5, 1])
})

test('edits that go round many wide tables are not folded for the sake of checkpoints', () => {
  const tables = Object.fromEntries(rowsOf(50).map(({ id }) => [`t${id}`, tableOf(200)]))
  const edit = (state: any = tables, { type, n }: any) => {
    const name = `t${n % 50}`
    return type === 'edit' ? { ...state, [name]: { ...state[name], k0: n } } : state
  }
  const store = storeOf(edit, { maxMegabytes: 12 })
  for (let n = 1; n <= 4000; n++) store.dispatch({ type: 'edit', n })
  store.retrace.jump(75)
  expect(idsOf(store)).toHaveLength(4000)
  expect([store.getState().t25.k0, store.getState().t26.k0]).toEqual([75, 26])
})
