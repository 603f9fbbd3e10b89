const SCANS_BEFORE_INDEXING = 16
/** V8 hashes a longer string by its length alone, so a Map of many is slower than a scan. */
const MAX_HASHED_LENGTH = 16_383

const isIndexable = (item: unknown): boolean =>
  typeof item !== 'string' || item.length <= MAX_HASHED_LENGTH

/** Finds items in `items[start..end)`: by scanning at first, by an index once that would pay. */
export function finder(
  items: readonly unknown[],
  start = 0,
  end = items.length,
): (item: unknown) => number {
  let scans = 0
  let positions: Map<unknown, number> | undefined
  return (item) => {
    if (start === end) return -1
    if (scans++ < SCANS_BEFORE_INDEXING || !isIndexable(item)) {
      const position = items.indexOf(item, start)
      return position < end ? position : -1
    }
    if (!positions) {
      positions = new Map()
      for (let at = end - 1; at >= start; at--)
        if (isIndexable(items[at])) positions.set(items[at], at)
    }
    return positions.get(item) ?? -1
  }
}
