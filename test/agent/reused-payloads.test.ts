// An app may change a payload after its dispatch, and even dispatch it again.

import { describe, expect, test } from 'vitest'
import { graphOf } from '../support/graph.ts'
import { exported, storeOf } from '../support/stores.ts'

describe('a list that the state keeps, and that is changed and dispatched again', () => {
  const sum = (rows) => rows.reduce((total, { count }) => total + count, 0)
  const reducer = (state = {}, { rows }) => (rows ? { rows, total: sum(rows) } : state)

  function storeAfter(size: number, counts: number[], change = (rows, n) => (rows[7].count = n)) {
    const store = storeOf(reducer)
    const rows = Array.from({ length: size }, (_, id) => ({ id, count: 0 }))
    store.dispatch({ type: 'unrelated' })
    for (const count of counts) {
      if (count > 0) change(rows, count)
      store.dispatch({ type: 'load', rows })
    }
    return store
  }
  const totals = (store, ids: number[]) => ids.map((id) => store.retrace.stateAt(id).total)

  test.each([10, 300, 700])('of %i rows runs again as it was at each dispatch', (size) => {
    const store = storeAfter(size, [0, 1, 2])
    expect(store.retrace.replay()).toEqual({ changed: [] })
    store.retrace.skip(1)
    expect(totals(store, [2, 3, 4])).toEqual([0, 1, 2])
  })

  test.each([
    ['a row', undefined],
    ['the list', (rows, count) => rows.push({ count })],
  ])('keeps its recorded result if it is too large to audit first, and %s changes', (_, change) => {
    const store = storeAfter(5000, [0, 5], change)
    expect(store.retrace.replay()).toEqual({ changed: [] })
    store.retrace.skip(1)
    expect(totals(store, [2, 3])).toEqual([0, 5])
    expect(sum(store.getState().rows)).toBe(5)
  })

  test('is refused where that result is in doubt too', () => {
    const store = storeAfter(5000, [0, 1, 2])
    expect(() => store.retrace.skip(1)).toThrow(/Entry 3 \(load\).*mutated.*Nothing was changed/)
    expect(store.getState().total).toBe(2)
  })

  test('is exact at a larger size once the app is known to mutate', () => {
    const store = storeAfter(1500, [0, 1])
    store.retrace.export()
    store.retrace.commit()
    const { rows } = store.getState()
    for (const count of [2, 3]) {
      rows[7].count = count
      store.dispatch({ type: 'load', rows })
    }
    expect(store.retrace.replay()).toEqual({ changed: [] })
    expect(store.getState().total).toBe(3)
  })

  test('runs again if an audit has found it unchanged in between', () => {
    const store = storeAfter(5000, [0, 0])
    store.retrace.export()
    store.getState().rows[7].count = 1
    store.dispatch({ type: 'unrelated' })
    store.replaceReducer((state, action) => ({ ...reducer(state, action), total: -1 }))
    store.retrace.replay()
    expect(totals(store, [2, 3])).toEqual([-1, -1])
  })

  test('keeps its recorded result in another store that imports the run', () => {
    const store = storeOf(reducer)
    store.retrace.import(storeAfter(5000, [0, 5]).retrace.export())
    store.retrace.skip(1)
    expect(store.getState().total).toBe(5)
  })
})

class Counter {
  #count = 1
  raise = () => void this.#count++
  toJSON() {
    return this.#count
  }
}

function formWith(page: string) {
  const form = new FormData()
  form.set('page', page)
  return form
}

describe.each<[string, () => any, (it: any) => unknown, (it: any) => unknown]>([
  ['URLSearchParams', () => new URLSearchParams('page=1'), String, (it) => it.set('page', '2')],
  ['FormData', () => formWith('1'), (it) => it.get('page'), (it) => it.set('page', '2')],
  ['Headers', () => new Headers({ page: '1' }), (it) => it.get('page'), (it) => it.delete('page')],
  ['URL', () => new URL('http://127.0.0.1/a'), String, (it) => (it.pathname = '/b')],
  ['Error', () => new Error('first'), (it) => it.message, (it) => (it.message = 'second')],
  ['instance with a private field', () => new Counter(), (it) => it.toJSON(), (it) => it.raise()],
  ['large buffer', () => new Uint8Array(500_000), (it) => it[400_000], (it) => it.fill(1)],
])('a payload’s %s that is changed later', (name, make, read, change) => {
  function storeAfter(type: string) {
    const store = storeOf((state = { n: 0 }, action) => {
      if (action.type === 'read') return { ...state, seen: read(action.payload.it) }
      return action.type === 'count' ? { ...state, n: state.n + 1 } : state
    })
    const it = make()
    store.dispatch({ type: 'unrelated' })
    store.dispatch({ type: 'count' })
    store.dispatch({ type, payload: { it } })
    change(it)
    return store
  }
  const actionText = (store) => /"payload":.*?,"patch"/.exec(store.retrace.export())![0]

  test('gives the reducer no later value, and stays in the recording as it was', () => {
    const store = storeAfter('read')
    const recorded = actionText(store)
    store.retrace.skip(1)
    expect(store.retrace.replay().changed).toEqual([])
    expect(store.getState()).toEqual({ n: 1, seen: read(make()) })
    expect(actionText(store)).toBe(recorded)
    expect(exported(store).history.latest).toEqual(store.getState())
  })

  test('stops nothing if the reducer does not read it', () => {
    const store = storeAfter('count')
    store.retrace.skip(2)
    expect(store.getState()).toEqual({ n: 1 })
  })

  if (name !== 'large buffer')
    test('refuses a skip that would need it on another state', () => {
      const store = storeAfter('read')
      expect(() => store.retrace.skip(2)).toThrow(/Entry 3 \(read\).*changed since/)
      expect(store.getState().n).toBe(1)
    })
})

describe('closures of one name', () => {
  const ask = (row: number) => {
    const onOk = () => row
    return { type: 'ask', onOk }
  }
  const reducer = (state = {}, { onOk }) => (onOk ? { onOk } : state)

  test('an import does not let one of the app’s stand for several', () => {
    const [recorded, store] = [storeOf(reducer), storeOf(reducer)]
    for (const row of [1, 2]) recorded.dispatch(ask(row))
    store.dispatch(ask(3))
    expect(() => store.retrace.import(recorded.retrace.export())).toThrow(/function onOk/)
    expect(store.getState().onOk()).toBe(3)
  })

  test('an import of the store’s own run gives each entry its own', () => {
    const store = storeOf(reducer)
    for (const row of [1, 2]) store.dispatch(ask(row))
    store.retrace.import(store.retrace.export())
    expect([1, 2].map((id) => store.retrace.stateAt(id).onOk())).toEqual([1, 2])
  })
})

describe('an action that points at a row which its reducer mutates', () => {
  const reducer = (state, { row }) => {
    if (row) row.style.size++
    return row ? { ...state } : state
  }
  const initial = (size: number) => ({
    rows: [{ style: { size: 0 }, points: Array.from({ length: size }, (_, x) => ({ x })) }],
  })
  function grown(size: number, before = (_row) => {}) {
    const store = storeOf(reducer, {}, initial(size))
    const [row] = store.getState().rows
    for (let time = 0; time < 2; time++) {
      before(row)
      store.dispatch({ type: 'grow', row })
    }
    return store
  }

  test.each([3, 5000])('is recorded as the row of the state before, with %i points', (size) => {
    const { history } = exported(grown(size))
    for (const [position, { action }] of history.entries.entries()) {
      expect(action.row).toBe((history.stateAt(position) as any).rows[0])
      expect(action.row).toMatchObject({ style: { size: position } })
    }
    expect(history.latest).toMatchObject({ rows: [{ style: { size: 2 } }] })
  })

  test('is recorded with what other code changed before the dispatch, and no more', () => {
    const { history } = exported(grown(3, (row) => (row.style.size += 10)))
    expect(history.entries.map(({ action }: any) => action.row.style.size)).toEqual([10, 21])
  })

  test('changes the state of a store that imports the run and replays it', () => {
    const [recorded, store] = [storeOf(reducer, {}, initial(3)), storeOf(reducer, {}, initial(3))]
    recorded.dispatch({ type: 'grow', row: recorded.getState().rows[0] })
    store.retrace.import(recorded.retrace.export())
    expect(store.retrace.replay().changed).toEqual([])
    expect(store.getState().rows[0].style.size).toBe(1)
  })
})

describe('actions that hold a row of the state, which their reducer mutates', () => {
  const reducer = (state = { rows: [{ n: 0 }] } as any, { type, row }) => {
    if (type === 'bump') row.n++
    if (type === 'add') return { ...state, rows: [{ n: 5 }, ...state.rows] }
    return type === 'select' ? { ...state, selected: row } : { ...state }
  }
  function storeAfter(types: string[], pick = (rows) => rows.at(-1)) {
    const store = storeOf(reducer)
    for (const type of types)
      store.dispatch(type === 'other' ? { type } : { type, row: pick(store.getState().rows) })
    return store
  }
  const expectBumped = (store) => {
    const { rows, selected } = store.getState()
    expect(selected.n).toBe(2)
    expect(selected).toBe(rows.at(-1))
  }
  const types = ['other', 'add', 'bump', 'bump', 'select']

  test.each<[string, (retrace: any) => void]>([
    [
      'two replays',
      ({ replay }) => expect([replay(), replay()].flatMap((it) => it.changed)).toEqual([]),
    ],
    ['a skip that is undone', ({ skip }) => (skip(1), skip(1, false))],
    ['skips that move the row', ({ skip, replay }) => (replay(), skip(2), skip(1), skip(2, false))],
    ['the skip of one of them that is undone', ({ skip }) => (skip(3), skip(3, false))],
  ])('still find it after %s', (_, travel) => {
    const store = storeAfter(types)
    travel(store.retrace)
    expectBumped(store)
  })

  test.each<[string, (retrace: any) => void, number]>([
    ['the skip of one of them', ({ skip }) => skip(3), 1],
    ['a reorder', ({ reorder }) => reorder(4, 3), 2],
    ['a reorder and a replay', ({ reorder, replay }) => (reorder(5, 3), replay()), 2],
  ])('go on from the row as it is after %s', (_, travel, count) => {
    const store = storeAfter(types)
    travel(store.retrace)
    const { rows, selected } = store.getState()
    expect(rows).toEqual([{ n: 5 }, { n: count }])
    expect(selected).toBe(rows[1])
  })

  test('do not take an equal neighbour for a row that has gone', () => {
    const store = storeOf((state = { rows: [{ n: 0 }, { n: 0 }], found: [] }, { type, row }) => {
      if (type === 'find') state.found.push(state.rows.indexOf(row))
      return { ...state, rows: state.rows.filter((it) => type !== 'remove' || it !== row) }
    })
    const [row] = store.getState().rows
    for (const type of ['find', 'remove']) store.dispatch({ type, row })
    store.retrace.reorder(2, 1)
    expect(store.getState().found).toEqual([-1])
  })

  test.each([
    ['just before', () => {}],
    ['before another action', (store) => store.dispatch({ type: 'other' })],
    ['before an audit', (store) => store.retrace.export()],
  ])('bring what other code changed in it %s, at every rerun', (_, between) => {
    const store = storeAfter(['other'])
    const [row] = store.getState().rows
    row.n = 7
    between(store)
    store.dispatch({ type: 'select', row })
    for (let time = 0; time < 2; time++) {
      store.retrace.replay()
      expect(store.getState().selected).toEqual({ n: 7 })
    }
  })

  test('still find it after an import', () => {
    const store = storeOf(reducer)
    store.retrace.import(storeAfter(types).retrace.export())
    expect(store.retrace.replay().changed).toEqual([])
    expectBumped(store)
  })

  test('find a row that the reducer makes anew', () => {
    const store = storeAfter(['add', 'bump', 'select'], (rows) => rows[0])
    expect(store.retrace.replay().changed).toEqual([])
    expect(store.getState().selected).toBe(store.getState().rows[0])
  })
})

describe('a response that one action brings, and the next hands on', () => {
  const reducer = (state = {}, { type, rows, first }) => (type === 'keep' ? { first, rows } : state)
  const response = () => Array.from({ length: 2000 }, (_, id) => ({ id, tags: ['a'] }))
  const between = {
    nothing: () => {},
    'a changed value': (rows) => void (rows[301].tags[0] = 'b'),
    'a new field': (rows) => void (rows[301].note = 'b'),
    'a row that is replaced by an equal one': (rows) => void (rows[301] = { ...rows[301] }),
    'a row that now stands twice': (rows) => void (rows[301] = rows[3]),
    'an action with some of its rows': (rows, store) =>
      store.dispatch({ type: 'pass', rows: rows.slice(100, 800) }),
    'an action that keeps one of its rows': (rows, store) =>
      store.dispatch({ type: 'keep', first: rows[301] }),
  }

  test.each(Object.keys(between))('is recorded as it is then, after %s', (name) => {
    const store = storeOf(reducer)
    const rows = response()
    store.dispatch({ type: 'pass', rows })
    between[name](rows, store)
    store.dispatch({ type: 'keep', rows })
    store.dispatch({ type: 'keep', first: rows[301], rows })
    const { history } = exported(store)
    expect(history.entries[0].action.rows).toEqual(response())
    expect(graphOf(history.latest)).toBe(graphOf(store.getState()))
    rows[301].id = -1
    expect(store.retrace.stateAt(history.lastId - 1).rows[301].id).not.toBe(-1)
  })

  test('stays one with a row that the second action has ahead of it', () => {
    const store = storeOf(reducer)
    const rows = response()
    store.dispatch({ type: 'pass', rows })
    store.dispatch({ type: 'keep', first: rows[301], rows })
    expect(graphOf(exported(store).history.latest)).toBe(graphOf(store.getState()))
  })

  test('is still watched once the first action is folded', () => {
    const store = storeOf(reducer, { maxAge: 3, maxMegabytes: 8 })
    const rows = response()
    for (const type of ['pass', 'keep']) store.dispatch({ type, rows })
    store.dispatch({ type: 'tick' })
    rows[301].tags[0] = 'b'
    expect(exported(store).history.entries.at(-1)!.warnings).toMatchObject([
      { path: ['rows', 301, 'tags', 0] },
    ])
  })
})
