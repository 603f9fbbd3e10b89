// Lists that drop items at one end and gain some at the other, as a chart's series does.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { applyPatch } from '../../core/patch/draft.ts'
import { makePatch } from '../../core/patch/make-patch.ts'
import { diffValues, flatten } from '../../core/query/diff.ts'
import { seeded } from '../support/arbitraries.ts'
import { bytesOf, exported, holder, set, storeOf } from '../support/stores.ts'

const item = fc.oneof(
  fc.constantFrom(200, 200, 200, 500, NaN, -0, 0, undefined),
  fc.nat(99),
  fc.record({ id: fc.nat(300) }, { noNullPrototype: true }),
)

const slid = fc
  .tuple(fc.array(item, { minLength: 40, maxLength: 200 }), fc.array(item), fc.nat(9), fc.boolean())
  .map(([before, added, dropped, isForward]) => ({
    before,
    after: isForward
      ? [...before.slice(dropped), ...added]
      : [...added, ...before.slice(0, before.length - dropped)],
  }))

test('the patch of a list that has slid leads to it', () => {
  const law = fc.property(slid, ({ before, after }) => {
    expect(applyPatch(before, makePatch(before, after))).toEqual(after)
  })
  fc.assert(law, { ...seeded, numRuns: 500 })
})

test('its diff has no more lines than items went and came', () => {
  const numbers = fc.array(fc.nat(3), { minLength: 100, maxLength: 300 })
  const law = fc.property(numbers, fc.array(fc.nat(3), { maxLength: 5 }), (before, added) => {
    const after = [...before.slice(added.length), ...added]
    expect([...flatten(diffValues(before, after))].length).toBeLessThanOrEqual(2 * added.length)
  })
  fc.assert(law, seeded)
})

test('a ring in which one value repeats is written as what came', () => {
  const codes = Array.from({ length: 10_000 }, (_, n) => ((n * n) % 23 === 1 ? 500 : 200))
  const store = storeOf(holder, {}, { codes })
  for (const code of [500, 200, 200]) {
    const tick = set((state) => ({ codes: [...state.codes.slice(1), code] }))
    expect(bytesOf(store, tick)).toBeLessThan(400)
  }
  expect(exported(store).history.latest).toEqual(store.getState())
})

test('a row that goes from one end to the other is the same row', () => {
  const rows = Array.from({ length: 100 }, (_, id) => ({ id, text: 'a long text '.repeat(20) }))
  const edited = { ...rows[0], isRead: true }
  expect(makePatch(rows, [...rows.slice(1), rows[0]])).toMatchObject({ children: [] })
  expect(makePatch(rows, [...rows.slice(1), edited])).toMatchObject({
    children: [[99, { children: [['isRead', { value: true }]] }]],
  })
})
