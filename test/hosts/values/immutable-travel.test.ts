import { List, Record } from 'immutable'
import { expect, test } from 'vitest'
import { idsOf, startRig, storeOf } from '../../support/stores.ts'

test.each([
  ['without a name', Record({ status: 'draft' }), Record({ status: 'sent' })],
  ['of one name', Record({ n: 0 }, 'Mail'), Record({ n: 1 }, 'Mail')],
])('a folded jump does not take one Record type for another, %s', async (_, first, later) => {
  const rig = await startRig()
  const values = [first(), later(), later(), later()]
  const reducer = (state = {}, { at }) => (at === undefined ? state : { value: values[at] })
  const store = storeOf(reducer, { url: rig.url, maxAge: 2 })
  for (const at of values.keys()) store.dispatch({ type: 'pick', at })
  await store.retrace.flush()
  await expect(rig.jump(1)).rejects.toThrow(/value is a stand-in/)
  expect(store.getState().value).toBe(values[3])
})

test('a long list counts toward the budget by what an edit does not share', () => {
  const first = List(Array(20_000).keys())
  const store = storeOf((list = first, { n }) => (n ? list.set(n, -n) : list), { maxMegabytes: 4 })
  for (let n = 1; n <= 100; n++) store.dispatch({ type: 'edit', n })
  expect(idsOf(store)).toHaveLength(100)
})
