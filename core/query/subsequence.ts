import { slideOf } from '../patch/slide.ts'
import { countLeading } from '../values/binary-search.ts'
import { NEW } from '../values/splice.ts'

/** How many pairs of equal items are weighed, at most. It bounds the work on a list of repeats. */
const MAX_PAIRS = 200_000
const MIN_REACH = 2

/**
 * A longest common subsequence, as the old position of each new item: `abc` and `bca` give
 * `[1, 2, NEW]`. It lists the old positions of each new item, and finds the longest increasing
 * series through them. Items are compared with `===`.
 */
export function commonSubsequence<T>(before: T[], after: T[]): number[] {
  const sources = after.map(() => NEW)
  const slide = slideOf(before, after, { start: 0, oldEnd: before.length, newEnd: after.length })
  if (slide) {
    for (let at = 0; at < slide.length; at++) sources[slide.to + at] = slide.from + at
    return sources
  }

  const positions = positionsOf(before)
  const reach = Math.max(MIN_REACH, Math.floor(MAX_PAIRS / after.length / 2))
  const seen = new Map<T, number>()
  /** For each length, the series of that length which ends at the lowest old position. */
  const ends: Link[] = []
  for (const [at, item] of after.entries()) {
    const candidates = positions.get(item)
    if (!candidates) continue
    // The nth repeat of an item is looked for near its nth repeat in the old list.
    const nth = seen.get(item) ?? 0
    seen.set(item, nth + 1)
    const last = Math.min(candidates.length - 1, nth + reach)
    for (let index = last; index >= Math.max(0, nth - reach); index--) {
      const old: number = candidates[index]!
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
