import { diff } from 'jsondiffpatch'
import { NEW } from '../patch/patch.ts'

/** jsondiffpatch is quadratic in the length of a reordered list. */
const MAX_EXACT_LENGTH = 300

/** The old positions of the items that moved, given each new item's old position or `NEW`. */
export function movedItems(sources: number[]): Set<number> {
  const kept = sources.filter((source) => source !== NEW)
  if (kept.length > MAX_EXACT_LENGTH) return outsideLongestRise(kept)
  // It sees positions only, so none of the user's keys can be mistaken for its own markers.
  const inOrder = [...kept].sort((a, b) => a - b)
  const delta = Object.keys(diff(inOrder, kept) ?? {})
  return new Set(delta.flatMap((key) => (/^_\d/.test(key) ? inOrder[Number(key.slice(1))]! : [])))
}

function outsideLongestRise(items: number[]): Set<number> {
  const ends: number[] = []
  const previous = items.map((item, index) => {
    let [low, high] = [0, ends.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if (items[ends[middle]!]! < item) low = middle + 1
      else high = middle
    }
    ends[low] = index
    return ends[low - 1]
  })
  const moved = new Set(items)
  for (let at = ends.at(-1); at !== undefined; at = previous[at]) moved.delete(items[at]!)
  return moved
}
