import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { decode } from '../../core/values/decode.ts'
import { encode } from '../../core/values/encode.ts'
import { anyValue, seeded } from '../support/arbitraries.ts'
import { collected } from '../support/collect.ts'
import { graphOf } from '../support/graph.ts'
import { expectKept, plainRows } from '../support/responses.ts'
import { exported, holder, idsOf, set, storeOf } from '../support/stores.ts'

class Box {
  constructor(public content: unknown) {}
}

class Row {}
function Legacy() {}
Legacy.prototype.method = () => 1

const isObject = (value) => typeof value === 'object' && value !== null
const nested = (depth: number) => (depth === 0 ? [depth] : { inner: nested(depth - 1) })

function objectsIn(root: unknown): any[] {
  const reached = new Set([root].filter(isObject))
  for (const value of reached as Set<any>)
    for (const member of value instanceof Map || value instanceof Set
      ? value.values()
      : Object.values(value))
      if (isObject(member)) reached.add(member)
  return [...reached]
}

const pick = (list: any[], n: number) => list[n % list.length]

/** What a row may hold beside plain JSON. `near` is another row, and `old` an object of the state. */
const oddities = [
  () => undefined,
  () => NaN,
  ({ n }) => new Date(n),
  ({ near }) => near,
  ({ near }) => near.tags,
  ({ rows }) => rows,
  ({ old }) => old,
  ({ old }) => ({ old }),
  ({ near }) => new Box(near),
  ({ near, n }) => new Map([[n, near.tags]]),
  ({ n, near }) => new Box([...plainRows(120, n), { near, box: new Box(plainRows(110)) }]),
  ({ near, n }) =>
    new Map<unknown, unknown>([
      [near, n],
      [`${n}`, near],
    ]),
  ({ near, n }) => new Set([n, near, {}]),
  ({ n }) => [n / 7, -n],
  ({ n }) => [n / 7, -0],
  () => Object.assign([0.5], { 2: 0.5 }),
  ({ near }) => Object.assign(new Legacy(), { near }),
  () => Object.assign(new Row(), { $r: 'date' }),
  () => ({ $r: 'date' }),
  () => Object.assign([1], { 2: [3] }),
  () => nested(120),
  () => 'long '.repeat(100),
  () => 'longer '.repeat(1000),
]

const rowKinds = [
  (row) => row,
  (row) => row,
  (row) => Object.assign(new Row(), row),
  (row) => Object.assign(row.id % 3 ? Object.create(null) : new Box(1), row),
  (row) => ({ ...row, at: new Date(row.id), point: [row.id / 3, 0.5] }),
]

const layouts = [
  (rows) => rows,
  (rows) => ({ total: rows.length, list: rows }),
  (rows) => [0, 30, 60, 90].map((start) => ({ page: rows.slice(start, start + 30) })),
  (rows) => ({ list: rows, byId: { ...rows } }),
  (rows) => new Map(rows.entries()),
  (rows) => new Box(new Set(rows)),
]

const placings = [
  (state) => state,
  (state, { data }) => ({ ...state, data }),
  (state, { rows }) => ({ ...state, list: state.list.concat(rows) }),
  (state, { rows }) => ({ ...state, list: rows.map((row) => ({ ...row, seen: true })) }),
  (state, { rows }) => ({ ...state, list: rows.map((row, at) => ({ ...state.list[at], ...row })) }),
  (state, { rows }) => ({ ...state, byId: { ...rows, ...rows.concat(rows, rows) } }),
  (state, { rows }) => ({ ...state, byId: new Map(rows.entries()), first: { rows: [rows[0]] } }),
  (state, { rows }) => ({ ...state, chosen: rows[7], odd: rows.find((row) => row.odd)?.odd }),
]

const step = fc.record({
  kind: fc.constantFrom('load', 'load', 'load again', 'point', 'copy', 'mutate', 'forget'),
  n: fc.nat(10_000),
  count: fc.constantFrom(120, 120, 120, 320),
  odd: fc.array(fc.tuple(fc.nat(119), fc.nat(119), fc.constantFrom(...oddities)), { maxLength: 6 }),
  rowKind: fc.constantFrom(...rowKinds),
  layout: fc.constantFrom(...layouts),
  place: fc.constantFrom(...placings),
  isFrozen: fc.boolean(),
})

function responseOf({ n, count, odd, rowKind, layout, isFrozen }, state) {
  const rows: any[] = plainRows(count, n).map(rowKind)
  const olds = objectsIn(state)
  for (const [at, other, make] of odd)
    rows[at].odd = make({ n, rows, near: rows[other], old: pick(olds, n + other) })
  const data = layout(rows)
  if (isFrozen) for (const value of objectsIn(data)) if (!olds.includes(value)) Object.freeze(value)
  return { data, rows }
}

function actionOf(it, state, last) {
  const target = pick(objectsIn(state), it.n * 31)
  if (it.kind.startsWith('load')) return { ...set((old) => it.place(old, last)), data: last.data }
  if (it.kind === 'point') return { ...set((old) => ({ ...old, chosen: target })), target }
  if (it.kind === 'forget') return set((old) => ({ list: old.list.slice(it.n % 150) }))
  if (it.kind === 'copy')
    return set((old) => ({ ...old, list: old.list.map((row, at) => (at % 9 ? row : { ...row })) }))
  return set((old) => {
    if (target instanceof Date) target.setTime(it.n + 0.5e12)
    else if (target instanceof Map) target.set('mark', it.n)
    else if (target instanceof Set) target.add(it.n)
    else if (Object.isFrozen(target)) return old
    else if (Array.isArray(target) && target !== old.list) target.push(it.n)
    else if (!Array.isArray(target)) target.mark = it.n
    return { ...old }
  })
}

test.each([
  ['all entries are kept', {}],
  ['old entries are folded', { maxMegabytes: 1.5 }],
  ['there could be secrets', { redact: ['password'], maxMegabytes: 3 }],
  ['there are sanitizers', { stateSanitizer: (it) => ({ ...it }), actionSanitizer: (it) => it }],
])('responses with anything in them are recorded and given back as they were: %s', (_, options) => {
  const law = fc.property(fc.array(step, { minLength: 3, maxLength: 10 }), (steps) => {
    const store = storeOf(holder, options, { list: [] })
    const recorded = (value) => graphOf(value, { asRecorded: true })
    let last
    const expected = steps.map((it) => {
      const state = store.getState()
      if (it.kind === 'load' || !last) last = responseOf(it, state)
      const action: any = actionOf(it, state, last)
      const payload = recorded(action.data ?? action.target)
      store.dispatch(action)
      // An export audits the whole state, so each mutation is put at its own entry.
      store.retrace.export()
      return { payload, state: recorded(store.getState()) }
    })

    expectKept(store, expected, recorded)
    store.retrace.close()
  })
  fc.assert(law, { ...seeded, numRuns: Number(process.env.MODEL_RUNS ?? 60) })
})

test('any value is recorded within a response as it is by itself', () => {
  const law = fc.property(fc.array(anyValue, { maxLength: 4 }), (values) => {
    const store = storeOf(holder)
    const data = [...plainRows(60), ...values, ...plainRows(60), ...values]
    store.dispatch({ ...set(() => ({ data })), data })
    expect(encode((exported(store).history.latest as any).data)).toBe(encode(data))
    store.retrace.close()
  })
  fc.assert(law, seeded)
})

describe('within a response', () => {
  function recordedWith(odd: unknown) {
    const store = storeOf(holder)
    const shared = { id: 'shared' }
    const data = [...plainRows(100), new Box(shared), odd, ...plainRows(100), shared]
    store.dispatch(set(() => ({ data, again: data[150] })))
    const latest: any = exported(store).history.latest
    expect(latest.data.at(-1)).toBe(latest.data[100].content)
    expect(latest.again).toBe(latest.data[150])
    return latest.data[101]
  }

  test.each([1, 2, 3])('a getter that throws from read %i on spoils nothing else', (first) => {
    let reads = 0
    const odd = {
      get value() {
        if (++reads >= first) throw new Error('no')
        return 1
      },
    }
    expect(String(recordedWith(odd).value)).toMatch(/^(1|\[unreadable: no\])$/)
  })

  test.each([
    ['a text', () => new String('ab')],
    ['a truth value', () => Object.assign(new Boolean(false), { note: 'a' })],
    ['an invalid date', () => new Date(NaN)],
    [
      'an instance with a method of its own for JSON',
      () => Object.assign(new Row(), { toJSON: (key) => key, a: 1 }),
    ],
    [
      'an object of another realm',
      () => runInNewContext('({ list: [{}], at: new Date(0), map: new Map([[1, 2]]) })'),
    ],
  ])('%s is written as it is by itself', (_, make) => {
    const odd = make()
    expect(encode(recordedWith(odd))).toBe(encode(odd))
  })

  test('a list with an iterator of its own spoils nothing else', () => {
    const odd = Object.assign([{ a: 1 }, { b: 2 }], { *[Symbol.iterator]() {} })
    expect(recordedWith(odd)).toEqual([{ a: 1 }, { b: 2 }])
  })

  test('a React element is a label', () => {
    const element = { $$typeof: Symbol.for('react.element'), type: 'div', _owner: {} }
    expect(String(recordedWith(element))).toBe('[React element <div>]')
  })

  test('a revoked proxy is a label', () => {
    const { proxy, revoke } = Proxy.revocable({}, {})
    revoke()
    expect(String(recordedWith({ proxy }).proxy)).toContain('unreadable')
  })

  test('a long text that each row has is written once', () => {
    const store = storeOf(holder)
    const text = 'x'.repeat(100_000)
    store.dispatch({ type: 'load', rows: plainRows(200).map((row) => ({ ...row, text })) })
    expect(store.retrace.export().length).toBeLessThan(2 * text.length)
  })
})

describe.each([
  ['an object', () => ({})],
  ['an instance', () => new Row()],
])('%s whose getter adds a field', (_, make) => {
  const withGetter = (key, value) =>
    Object.defineProperty(make(), 'lazy', {
      enumerable: true,
      get() {
        this[key] ??= value
        return 1
      },
    })

  const amongRows = (odd) => plainRows(1100).map((row) => (row.id === 321 ? { ...row, odd } : row))

  test('does not mislead a reference to a value after it', () => {
    const shared = { id: 1 }
    const [, first, second]: any = decode(encode([withGetter('cache', {}), shared, shared]))
    expect(second).toBe(first)
  })

  test('does not mislead a reference to a row of its response', () => {
    const store = storeOf(holder)
    const data = amongRows(withGetter('cache', {}))
    store.dispatch({ ...set(() => ({ chosen: data[500] })), data })
    expect(exported(store).history.latest).toEqual({ chosen: data[500] })
  })

  test('lets no secret out', () => {
    const store = storeOf(holder, { redact: ['password'] })
    store.dispatch({ type: 'load', data: amongRows(withGetter('password', 'hunter2')) })
    expect(store.retrace.export()).not.toContain('hunter2')
  })
})

test.each([
  ['a plain row', (rows) => rows[700], Box],
  ['an instance', (rows) => rows[701], Box],
  ['a list', (rows) => rows[702].tags, class Tags extends Array {}],
])('a response that is handed on has the class that %s has got since', (_, partOf, Class) => {
  const store = storeOf(holder)
  const data = plainRows(1100).map((row) => (row.id % 2 ? Object.assign(new Row(), row) : row))
  store.dispatch({ type: 'fetched', data })
  Object.setPrototypeOf(partOf(data), Class.prototype)
  store.dispatch({ ...set(() => ({ data })), data })
  expect(partOf((exported(store).history.latest as any).data).constructor.name).toBe(Class.name)
})

test('a mutated Date of another realm comes back as one of that realm', () => {
  const at = runInNewContext('new Date(0)')
  const store = storeOf(holder)
  store.dispatch(set(() => [{ at }, ...plainRows(400)]))
  store.dispatch(set((rows) => (at.setTime(1), [...rows])))
  const old = store.retrace.stateAt(1)[0].at
  expect([+old, old.constructor]).toEqual([0, at.constructor])
})

test('rows weigh about the same in the history, whether an action or its reducer brings them', () => {
  const [inAction, inReducer] = [true, false].map((isInAction) => {
    const store = storeOf(holder, { maxMegabytes: 8 })
    let most = 0
    for (let n = 0; n < 40; n++) {
      const data = plainRows(300, n * 300)
      store.dispatch({ ...set(() => ({ data })), data: isInAction && data })
      most = Math.max(most, idsOf(store).length)
    }
    return most
  })
  expect(inReducer).toBeLessThan(40)
  expect(inAction).toBeGreaterThan(inReducer * 0.8)
})

describe.each([
  ['an action brings', (data) => ({ ...set(() => ({ data })), data })],
  ['a reducer makes', (data) => set(() => ({ data }))],
  [
    'a reducer adds to a list',
    (data) => ({ ...set((old) => ({ data: [...data, ...old.data] })), data }),
  ],
])('in a long list that %s', (_, load) => {
  const parts = {
    'a date': [() => new Date(0), (date) => date.setTime(1)],
    'a list of numbers': [() => [0.5, 1.5], (list) => (list[1] = 2.5)],
    'a list of numbers that gets a hole': [() => [0.5, 1.5], (list) => delete list[1]],
    'an instance': [() => new Box(1), (box) => delete box.content],
    'a Set': [() => new Set([1]), (members) => members.clear()],
    'a Map': [() => new Map(), (map) => map.set('a', 1)],
    'a row within an instance': [() => new Box(plainRows(200)), (box) => box.content[9].id--],
  }

  function loaded(odd: unknown, length = 1100, options = {}) {
    const store = storeOf(holder, options, { data: plainRows(200, -200) })
    const data: any[] = plainRows(length)
    data[321].odd = odd
    store.dispatch(load(data))
    return store
  }

  function expectMutationFound(store, mutate: () => void) {
    const before = encode(store.getState())
    store.dispatch({ type: 'tick' })
    store.retrace.export()
    const id = idsOf(store).at(-1)
    store.dispatch(set((state) => (mutate(), { ...state })))
    expect(encode(exported(store).history.latest)).toBe(encode(store.getState()))
    expect(encode(store.retrace.stateAt(id))).toBe(before)
  }

  test.each(Object.keys(parts))('a mutation of %s is found and undone', (name) => {
    const [make, mutate] = parts[name]
    const odd = make()
    expectMutationFound(loaded(odd), () => mutate(odd))
  })

  test('a mutation is still found once the load is folded', () => {
    const box = new Box(plainRows(200))
    const store = loaded(box, 8000, { maxAge: 4, maxMegabytes: 40 })
    for (let n = 0; n < 5; n++) store.dispatch({ type: 'tick' })
    expectMutationFound(store, () => (box.content as any)[9].id--)
    const row = store.getState().data[77]
    expectMutationFound(store, () => row.tags.push(1))
  })

  test('an equal copy of a row that stands twice is recorded as another object', () => {
    const store = storeOf(holder, {}, { data: plainRows(300, -300) })
    const data = plainRows(300)
    store.dispatch(load([...data, data[5]]))
    store.dispatch(set((old) => ({ data: old.data.with(5, { ...data[5] }) })))
    const latest: any = exported(store).history.latest
    expect(latest.data[5]).toEqual(latest.data[300])
    expect(latest.data[5]).not.toBe(latest.data[300])
  })
})

describe('once a response is folded', () => {
  const tick = (store, count: number, padding = 0) => {
    for (let n = 0; n < count; n++) store.dispatch({ type: 'tick', text: `${n}`.repeat(padding) })
  }

  test.each([
    ['a row', (row) => row],
    ['a part of a row', (row) => row.tags],
  ])('%s that a later entry has brought is still one object in two places', (_, partOf) => {
    const store = storeOf(holder, { maxAge: 4, maxMegabytes: 4 })
    const rows = plainRows(4000)
    objectsIn(rows).forEach(Object.freeze)
    store.dispatch({ type: 'fetched', rows })
    store.dispatch({ ...set(() => ({ row: rows[2001] })), row: rows[2001] })
    tick(store, 2)
    store.dispatch(set((state) => ({ ...state, again: partOf(state.row) })))
    const latest: any = exported(store).history.latest
    expect(latest.again).toBe(partOf(latest.row))
  })

  test('its rows are still watched, though another list had them in between', () => {
    const store = storeOf(holder, { maxAge: 4, maxMegabytes: 400 })
    const rows = plainRows(9000)
    const reversed = rows.toReversed()
    store.dispatch({ type: 'fetched', rows })
    store.dispatch({ ...set(() => ({ rows: reversed })), reversed })
    store.dispatch({ ...set(() => ({ rows })), rows })
    tick(store, 20, 1e6)
    store.retrace.export()
    const id = idsOf(store).at(-1)
    store.dispatch(set((state) => (rows[2321].id--, { ...state })))
    expect(store.retrace.stateAt(id).rows[2321].id).toBe(2321)
  })

  test('what the reducer has stripped from its rows is freed', async () => {
    const reducer = (state = [], { rows }) => rows?.map(({ file: _, ...row }) => row) ?? state
    const store = storeOf(reducer, { maxMegabytes: 16 })
    const files: WeakRef<object>[] = []
    const withFile = (row) => {
      const file = row.id % 2 ? new Uint8Array(10) : [0]
      if (row.id % 99 === 0) files.push(new WeakRef(file))
      return { ...row, file: row.id % 99 ? null : file, path: Array(20).fill(0) }
    }
    store.dispatch({ type: 'load', rows: plainRows(5100).map(withFile) })
    tick(store, 12, 1e6)
    expect(idsOf(store)).not.toContain(1)
    await collected(files, 0)
  })
})

test('one changed column of a flat grid is written as an edit', () => {
  const store = storeOf(holder, {}, Array(256 * 256).fill(0))
  store.dispatch(set((grid) => grid.map((cell, at) => (at % 256 ? cell : 1))))
  expect(exported(store).history.entries[0].patch.op).toBe('edit')
})

describe.each([
  ['an object', (pairs) => Object.fromEntries(pairs)],
  ['a Map', (pairs) => new Map(pairs)],
])('a table that is %s', (_, tableOf) => {
  test.each([0, 3])('is short to write if only %i rows are left', (left) => {
    const pairs = Array.from({ length: 5000 }, (_, id) => [`row-${id}`, { id }])
    const store = storeOf(holder, {}, { table: tableOf(pairs) })
    const { length } = store.retrace.export()
    store.dispatch(set(() => ({ table: tableOf(pairs.slice(0, left)) })))

    expect(store.retrace.export().length - length).toBeLessThan(500)
    expect(exported(store).history.latest).toEqual(store.getState())
  })
})
