/** The items that share a key, in the order in which each key first occurs. */
export function groupBy<T>(items: T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<unknown, T[]>()
  for (const item of items) {
    const key = keyOf(item)
    const group = groups.get(key)
    if (group) group.push(item)
    else groups.set(key, [item])
  }
  return [...groups.values()]
}

/** The items with the highest scores first. A later score only breaks the ties of those before. */
export function rankBy<T>(items: T[], scoresOf: (item: T) => (number | boolean)[]): T[] {
  const scored = items.map((item) => ({ item, scores: scoresOf(item).map(Number) }))
  scored.sort((a, b) => {
    const index = a.scores.findIndex((score, at) => score !== b.scores[at])
    return index < 0 ? 0 : b.scores[index]! - a.scores[index]!
  })
  return scored.map(({ item }) => item)
}
