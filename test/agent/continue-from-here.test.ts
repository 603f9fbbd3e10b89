import { expect, test } from 'vitest'
import { exported, storeOf } from '../support/stores.ts'

const letters = (state: string[] = [], { type, letter }: any) =>
  type === 'add' ? [...state, letter] : state

/** Entries 1 to 3 add a, b and c. Entry 4 continues from entry 2. */
function continued(options = {}) {
  const store = storeOf(letters, options)
  for (const letter of 'abc') store.dispatch({ type: 'add', letter })
  store.retrace.jump(2)
  store.retrace.continueFromHere()
  return store
}

test('once its target is swept, it continues from the entry before that', () => {
  const store = continued()
  store.retrace.skip(2)
  store.retrace.sweep()
  expect(exported(store).history.entries.at(-1)!.action.from).toBe(1)
  store.replaceReducer((state, action) =>
    letters(state, { ...action, letter: action.letter?.toUpperCase() }),
  )
  store.retrace.replay()
  expect(store.getState()).toEqual(['A'])
  store.retrace.skip(1)
  expect(store.getState()).toEqual([])
})

test('or from the starting state, if all before it is swept', () => {
  const store = continued()
  for (const id of [1, 2]) store.retrace.skip(id)
  store.retrace.sweep()
  store.retrace.replay()
  expect([store.getState(), exported(store).history.entries.at(-1)!.action.from]).toEqual([[], 0])
})

test.each([
  ['its target is moved behind it', ({ reorder }) => reorder(2, null)],
  ['it is moved before its target', ({ reorder }) => reorder(4, 1)],
])('it is refused that %s', (_, change) => {
  const store = continued()
  const before = store.retrace.export()
  expect(() => change(store.retrace)).toThrow(/Entry 4 continues from entry 2.*Nothing was changed/)
  expect(store.retrace.export()).toBe(before)
})

test('while it is skipped its target can be anywhere, but then the skip cannot be undone', () => {
  const store = continued()
  store.retrace.skip(4)
  store.retrace.reorder(2, null)
  expect(store.getState()).toEqual(['a', 'c', 'b'])
  expect(() => store.retrace.skip(4, false)).toThrow(/continues from entry 2/)
})

test('with its target folded it keeps its state, unless a skip has taken that away', () => {
  const store = continued({ maxAge: 4 })
  store.dispatch({ type: 'add', letter: 'd' })
  store.dispatch({ type: 'add', letter: 'e' })
  store.retrace.replay()
  expect(store.getState()).toEqual(['a', 'b', 'd', 'e'])
  store.retrace.skip(4)
  expect(() => store.retrace.skip(4, false)).toThrow(/entry 2, which the app no longer has/)
})

test('a shared list stays one in a skip, after continuing from before a mutation and after it', () => {
  const reducer = (state: any = { rows: [{ n: 0 }], past: [] }, { type }) => {
    if (type === 'mutate') state.rows[0].n++
    return type === 'mark' ? { ...state, past: [state.rows] } : { ...state }
  }
  const store = storeOf(reducer)
  for (const type of ['tick', 'mark', 'tick', 'mutate']) store.dispatch({ type })
  for (const id of [1, 4]) {
    store.retrace.jump(id)
    store.retrace.continueFromHere()
  }
  store.retrace.skip(3)
  expect(store.getState().rows).toEqual([{ n: 1 }])
  expect(store.getState().past[0]).toBe(store.getState().rows)
})
