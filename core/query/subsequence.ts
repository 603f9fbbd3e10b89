import { slideOf } from '../patch/slide.ts'
import { countLeading } from '../values/binary-search.ts'
import { NEW } from '../values/splice.ts'

/** How many pairs of equal items are weighed, at most. It bounds the work on a list of repeats. */
const MAX_PAIRS = 200_000
const MIN_REACH = 2

/**
 * A longest common subsequence, as the old position of each new item: `[0, 1, 2]` and `[1, 2, 0]` give
 * `[1, 2, NEW]`. It lists the old positions of each new item, and finds the longest increasing
 * series through them. The items are whole numbers below `count`.
 */
export function commonSubsequence(before: number[], after: number[], count: number): number[] {
  const sources = after.map(() => NEW)
  const slide = slideOf(before, after, { start: 0, oldEnd: before.length, newEnd: after.length })
  if (slide) {
    for (let at = 0; at < slide.length; at++) sources[slide.to + at] = slide.from + at
    return sources
  }

  const { positions, starts } = sortedPositions(before, count)
  const reach = Math.max(MIN_REACH, Math.floor(MAX_PAIRS / after.length / 2))
  const seen = new Int32Array(count)
  /** For each length, the series of that length which ends at the lowest old position. */
  const ends: Link[] = []
  for (let at = 0; at < after.length; at++) {
    const item = after[at]!
    // The nth repeat of an item is looked for near its nth repeat in the old list.
    const nth = starts[item]! + seen[item]!++
    const first = Math.max(starts[item]!, nth - reach)
    for (let index = Math.min(starts[item + 1]! - 1, nth + reach); index >= first; index--) {
      const old = positions[index]!
      const length = countLeading(ends, (end) => end.old < old)
      if (ends[length]?.old !== old) ends[length] = { old, at, previous: ends[length - 1] }
    }
  }
  for (let link = ends.at(-1); link; link = link.previous) sources[link.at] = link.old
  return sources
}

interface Link {
  old: number
  at: number
  previous: Link | undefined
}

/** A counting sort: the positions of an item lie from `starts[item]` up to `starts[item + 1]`. */
function sortedPositions(
  items: number[],
  count: number,
): { positions: Int32Array; starts: Int32Array } {
  const starts = new Int32Array(count + 1)
  for (const item of items) starts[item]!++
  for (let item = 1; item <= count; item++) starts[item]! += starts[item - 1]!
  const positions = new Int32Array(items.length)
  for (let at = items.length - 1; at >= 0; at--) positions[--starts[items[at]!]!] = at
  return { positions, starts }
}

/** Where each item stands, in rising order. */
export function positionsOf<T>(items: T[]): Map<T, number[]> {
  const positions = new Map<T, number[]>()
  for (const [at, item] of items.entries()) {
    const known = positions.get(item)
    if (known) known.push(at)
    else positions.set(item, [at])
  }
  return positions
}
