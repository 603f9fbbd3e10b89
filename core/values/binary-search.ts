/** How many items of a sorted list pass a test, which holds for all up to some point and none after. */
export function countLeading<Item>(
  items: readonly Item[],
  passes: (item: Item) => boolean,
): number {
  let low = 0
  let high = items.length
  while (low < high) {
    const middle = (low + high) >>> 1
    if (passes(items[middle]!)) low = middle + 1
    else high = middle
  }
  return low
}
