import { countLeading } from '../values/binary-search.ts'

/** How many pairs of equal items are weighed, at most. It bounds the work on a list of repeats. */
const MAX_PAIRS = 200_000
const MIN_REACH = 2

/**
 * A longest common subsequence, as pairs of an old and a new position: `abc` and `bca` give
 * `[1, 0], [2, 1]`. It lists the old positions of each new item, and finds the longest increasing
 * series through them. Items are compared with `===`.
 */
export function commonSubsequence<T>(before: T[], after: T[]): [old: number, at: number][] {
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
  const pairs: [number, number][] = []
  for (let link = ends.at(-1); link; link = link.previous) pairs.push([link.old, link.at])
  return pairs.reverse()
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
