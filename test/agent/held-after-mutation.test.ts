// Actions that hold a row of the state, run again in an app that mutates.

import { describe, expect, test } from 'vitest'
import { graphOf } from '../support/graph.ts'
import { exported, storeOf } from '../support/stores.ts'

const initial = () => ({ rows: [1, 2, 3].map((id) => ({ id, name: 'old' })), ui: { clicks: 0 } })

function reducer(state = initial() as any, { type, row }) {
  const withRows = (rows) => ({ ...state, rows })
  const replacing = (isIt, made) => withRows(state.rows.map((it) => (isIt(it) ? made : it)))
  if (type === 'remove') return withRows(state.rows.filter((it) => it !== row))
  if (type === 'star') return replacing((it) => it === row, { ...row, isStarred: true })
  if (type === 'select') return { ...state, selected: row }
  if (type === 'note') return { ...state, notes: new Map([[row, 'a note']]) }
  if (type === 'save') return replacing((it) => it.id === row.id, row)
  if (type === 'stamp') return replacing((it) => it.id === row.id, { ...row, at: Math.random() })
  return { ...state }
}

const reruns = {
  'a replay': ({ replay }) => replay(),
  'two replays': ({ replay }) => [replay(), replay()],
  'a skip': ({ skip }) => skip(1),
  'a reorder': ({ reorder }) => reorder(1, null),
}

const outcomes = {
  remove: ({ rows }) => expect(rows.map(({ id }) => id)).toEqual([1, 3]),
  star: ({ rows }) => expect(rows[1].isStarred).toBe(true),
  select: ({ rows, selected }) => expect(selected).toBe(rows[1]),
  note: ({ rows, notes }) => expect(notes.has(rows[1])).toBe(true),
}

describe.each(Object.entries(reruns))('after %s', (name, rerun) => {
  function rerunAfter(script: (dispatch: (type: string) => void, store) => void) {
    const store = storeOf(reducer)
    const dispatch = (type: string) => store.dispatch({ type, row: store.getState().rows[1] })
    store.dispatch({ type: 'tick' })
    store.dispatch({ type: 'tick' })
    script(dispatch, store)
    rerun(store.retrace)
    return store
  }

  const renamedThen = (type: string, ticks: number) =>
    rerunAfter((dispatch, store) => {
      store.getState().rows[1].name = 'new'
      for (let tick = 0; tick < ticks; tick++) store.dispatch({ type: 'tick' })
      dispatch(type)
    })

  test.each(Object.entries(outcomes))('%s finds a row that other code changed', (type, check) => {
    for (const ticks of [0, 1]) check(renamedThen(type, ticks).getState())
  })

  test.each(['star', 'select'])(
    '%s, which goes by identity, brings it unless reordered',
    (type) => {
      const expected = name === 'a reorder' ? 'old' : 'new'
      for (const ticks of [0, 1])
        expect(renamedThen(type, ticks).getState().rows[1].name).toBe(expected)
    },
  )

  test.each(['save', 'stamp'])('%s, which goes by id, still brings that change', (type) => {
    for (const ticks of [0, 1]) expect(renamedThen(type, ticks).getState().rows[1].name).toBe('new')
  })

  test.each(Object.entries(outcomes))('in a pause, %s finds a row made before', (type, check) => {
    const store = rerunAfter((dispatch, store) => {
      store.getState().ui.clicks++
      store.dispatch({ type: 'tick' })
      dispatch('stamp')
      store.retrace.pause(true)
      store.dispatch({ type: 'tick' })
      dispatch(type)
      store.retrace.pause(false)
    })
    check(store.getState())
  })
})

test.each<[string, () => any, (row: any) => void]>([
  ['a row that loses a field', () => ({ a: 1, b: 2 }), (row) => delete row.a],
  ['a list within a row', () => ({ tags: ['a'] }), (row) => row.tags.push('b')],
  ['a list', () => [1, 2], (row) => row.pop()],
  ['a Map', () => new Map([['a', 1]]), (row) => row.set('a', 2)],
  ['a Set', () => new Set([1]), (row) => row.clear()],
  ['an instance', () => new (class Row {})(), (row) => (row.self = row)],
])('a replay gives the same state after other code has changed %s', (_, make, change) => {
  const store = storeOf(reducer, {}, { rows: [make(), make()] })
  const [row] = store.getState().rows
  change(row)
  store.dispatch({ type: 'select', row })
  const before = graphOf(store.getState())
  store.retrace.replay()
  expect(graphOf(store.getState())).toBe(before)
  const { rows, selected } = exported(store).history.latest as any
  expect(selected).toBe(rows[0])
})

test.each([
  ['no longer makes the change', 'old'],
  ['makes another change', 'mended'],
])('a row does not get back what a reducer did to it, once that %s', (_, name) => {
  const renaming = (rename) => (state, action) =>
    action.type === 'rename' ? rename(state) : reducer(state, action)
  const store = storeOf(renaming((state) => ((state.rows[1].name = 'wrong'), { ...state })))
  store.dispatch({ type: 'rename' })
  store.dispatch({ type: 'select', row: store.getState().rows[1] })
  store.replaceReducer(renaming(({ rows }) => ({ rows: rows.with(1, { id: 2, name }) })))
  store.retrace.replay()
  const { rows, selected } = store.getState()
  expect(selected).toBe(rows[1])
  expect(selected.name).toBe(name)
})

test('a state says that it lacks a change in place which no reducer has repeated', () => {
  const store = storeOf(reducer)
  for (const id of [1, 2, 3]) {
    if (id === 3) store.getState().ui.clicks++
    store.dispatch({ type: 'tick' })
  }
  store.retrace.skip(1)
  expect([store.getState().ui.clicks, exported(store).status.rebuilt]).toEqual([0, 'unrepeated'])
  store.retrace.jump(2)
  expect(exported(store).status.rebuilt).toBe('mutation')
})
