import { expect } from 'vitest'
import { startRig, storeOf } from './stores.ts'

/** A jump to a folded value of `first` is refused, though the app has its like from `later`. */
export async function expectNamesakeRefused(first: () => unknown, later: () => unknown) {
  const rig = await startRig()
  const values = [first(), later(), later(), later()]
  const reducer = (state = {}, { at }) => (at === undefined ? state : { value: values[at] })
  const store = storeOf(reducer, { url: rig.url, maxAge: 2 })
  for (const at of values.keys()) store.dispatch({ type: 'pick', at })
  await store.retrace.flush()
  await expect(rig.jump(1)).rejects.toThrow(/value is a stand-in/)
  expect(store.getState().value).toBe(values[3])
}
