// A sweep removes entries that change nothing, so it runs no reducer and leaves every state as it is.

import { expect, test, vi } from 'vitest'
import { add, calculator, exported, idsOf, startRig, storeOf } from '../support/stores.ts'

test('rows with random ids stay as they are, and so does a deletion', () => {
  const reducer = vi.fn((rows: any[] = [], { type, text, row }) => {
    if (type === 'add') return [...rows, { id: Math.random(), text }]
    return type === 'delete' ? rows.filter((other) => other !== row) : rows
  })
  const store = storeOf(reducer)
  store.dispatch({ type: 'add', text: 'mistake' })
  store.retrace.skip(1)
  for (const text of ['milk', 'eggs']) store.dispatch({ type: 'add', text })
  store.dispatch({ type: 'delete', row: store.getState()[0] })
  const states = [2, 3, 4].map((id) => store.retrace.stateAt(id))
  reducer.mockClear()

  store.retrace.sweep()
  expect(reducer).not.toHaveBeenCalled()
  expect(idsOf(store)).toEqual([2, 3, 4])
  for (const [at, state] of states.entries()) expect(store.retrace.stateAt(at + 2)).toBe(state)
  expect(store.getState()).toBe(states[2])
  expect(exported(store).history.latest).toEqual(states[2])
})

test('a reducer that has been replaced since is not run', () => {
  const store = storeOf()
  for (const by of [1, 2]) store.dispatch(add(by))
  store.retrace.skip(1)
  store.replaceReducer((state, action) => calculator(state, { ...action, by: action.by * 10 }))
  store.retrace.sweep()
  expect(store.getState()).toEqual({ n: 2 })
})

test('changes that were made in place stay, with the skipped entry that has one', async () => {
  const rig = await startRig()
  const store = storeOf(calculator, { url: rig.url })
  const mutate = (by: number) => {
    store.getState().n += by
    return store.retrace.flush()
  }
  for (const by of [1, 2, 4]) store.dispatch(add(by))
  for (const id of [1, 3]) store.retrace.skip(id)
  await mutate(100)
  store.dispatch(add(8))
  await mutate(1000)
  store.dispatch(add(16))

  store.retrace.sweep()
  await store.retrace.flush()
  expect(idsOf(store)).toEqual([2, 3, 4, 5])
  const states = [2, 102, 1110, 1126].map((n) => ({ n }))
  expect(idsOf(store).map((id) => store.retrace.stateAt(id))).toEqual(states)
  for (const { history } of [exported(store), await rig.recording()])
    expect([1, 2, 3, 4].map((position) => history.stateAt(position))).toEqual(states)
  await expect.poll(() => rig.viewer.sessions[0]!.actions).toBe(4)
})
