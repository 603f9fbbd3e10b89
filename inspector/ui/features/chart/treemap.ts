/** The smallest box in which a name and a size can be read. All lengths are in pixels. */
export const MIN_WIDTH = 180
const MIN_HEIGHT = 24
/** Boxes tend to be this many times as wide as high, as names are. */
const ASPECT = 4

export interface Box {
  left: number
  top: number
  width: number
  height: number
}

const acrossWidth = { start: 'left', length: 'width', min: MIN_WIDTH } as const
const acrossHeight = { start: 'top', length: 'height', min: MIN_HEIGHT } as const

/** How many of the smallest boxes fit into a box. */
export function slotsIn({ width, height }: Box): number {
  return slotsAlong(width, MIN_WIDTH) * slotsAlong(height, MIN_HEIGHT)
}

/**
 * Divides a box into one for each size, in order. Areas follow the sizes as far as that leaves no
 * box below the smallest. There must be no more sizes than `slotsIn(box)`.
 */
export function divide(box: Box, sizes: number[]): Box[] {
  if (sizes.length <= 1) return sizes.map(() => box)
  const directions =
    box.width > box.height * ASPECT ? [acrossWidth, acrossHeight] : [acrossHeight, acrossWidth]
  for (const { count, share } of splitsOf(sizes)) {
    for (const { start, length, min } of directions) {
      const slotsPerStrip = slotsIn({ ...box, [length]: min })
      const lengthFor = (boxes: number): number => Math.ceil(boxes / slotsPerStrip) * min
      const least = lengthFor(count)
      const most = box[length] - lengthFor(sizes.length - count)
      if (least > most) continue
      const cut = Math.max(least, Math.min(most, Math.round(box[length] * share)))
      const first = { ...box, [length]: cut }
      const second = { ...box, [start]: box[start] + cut, [length]: box[length] - cut }
      return [...divide(first, sizes.slice(0, count)), ...divide(second, sizes.slice(count))]
    }
  }
  throw new RangeError(`${sizes.length} tiles do not fit into ${box.width} × ${box.height} pixels.`)
}

function slotsAlong(length: number, min: number): number {
  return Math.max(0, Math.floor(length / min))
}

/** Each way to split a list in two, with the first part's share of the total. The most even is first. */
function splitsOf(sizes: number[]): { count: number; share: number }[] {
  const total = sizes.reduce((sum, size) => sum + size, 0) || 1
  let sum = 0
  const splits = sizes.slice(0, -1).map((size, index) => {
    sum += size
    return { count: index + 1, share: sum / total }
  })
  return splits.sort((a, b) => Math.abs(a.share - 0.5) - Math.abs(b.share - 0.5))
}
