import fc from 'fast-check'
import { expect, test } from 'vitest'
import { divide, slotsIn } from '../../../../../inspector/ui/features/chart/treemap.ts'

test('any sizes fill their box without overlap, and each has room for a label', () => {
  const anyBox = fc.record({
    left: fc.nat(50),
    top: fc.nat(50),
    width: fc.integer({ min: 180, max: 1200 }),
    height: fc.integer({ min: 24, max: 360 }),
  })
  const anySizes = fc.array(fc.oneof(fc.nat(9), fc.nat()), { minLength: 1, size: 'large' })
  const law = fc.property(anyBox, anySizes, (box, allSizes) => {
    const sizes = allSizes.slice(0, slotsIn(box))
    const boxes = divide(box, sizes)
    const area = ({ width, height }) => width * height
    const shared = (a, b) =>
      Math.max(0, Math.min(a.left + a.width, b.left + b.width) - Math.max(a.left, b.left)) *
      Math.max(0, Math.min(a.top + a.height, b.top + b.height) - Math.max(a.top, b.top))
    expect(boxes).toHaveLength(sizes.length)
    expect(boxes.filter((it) => slotsIn(it) === 0)).toEqual([])
    expect(boxes.filter((a) => boxes.some((b) => a !== b && shared(a, b) > 0))).toEqual([])
    expect(boxes.reduce((sum, it) => sum + shared(it, box), 0)).toBe(area(box))
  })
  fc.assert(law)
})

test('where there is room, areas follow the sizes', () => {
  const boxes = divide({ left: 0, top: 0, width: 800, height: 400 }, [4, 2, 1, 1])
  expect(boxes.map(({ width, height }) => (width * height) / 40_000)).toEqual([4, 2, 1, 1])
})
