import fc from 'fast-check'
import { expect, test } from 'vitest'
import { sizeInSlices, sizeOf } from '../../../core/query/sizes.ts'
import { seeded } from '../../support/arbitraries.ts'

const rows = () => Array.from({ length: 20_000 }, (_, id) => ({ id, name: `Row ${id}` }))

test('a size is about the length of the JSON', () => {
  const leaf = fc.oneof(fc.integer(), fc.stringMatching(/^\w*$/), fc.constant(null))
  const law = fc.property(fc.array(fc.record({ id: leaf, tags: fc.array(leaf) })), (value) => {
    const { length } = JSON.stringify(value)
    expect(sizeOf(value)).toBeGreaterThanOrEqual(length)
    expect(sizeOf(value)).toBeLessThanOrEqual(length * 1.2)
  })
  fc.assert(law, seeded)
})

test('one large branch is measured in many slices, and can be asked for between them', () => {
  const state = { page: { rows: rows() } }
  const slices = sizeInSlices(state)
  for (let n = 0; n < 10; n++) expect(slices.next().done).toBe(false)

  const expected = sizeOf({ page: { rows: rows() } })
  expect(sizeOf(state)).toBe(expected)
  let step = slices.next()
  while (!step.done) step = slices.next()
  expect(step.value).toBe(expected)
})

test('a cycle ends, and any depth counts', () => {
  const cycle: unknown[] = []
  cycle.push(cycle)
  expect(sizeOf(cycle)).toBe(3)

  let deep: unknown[] = []
  for (let n = 0; n < 50_000; n++) deep = [deep]
  expect(sizeOf(deep)).toBe(2 + 3 * 50_000)
})
