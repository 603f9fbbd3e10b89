/** The row that a navigation key leads to, or undefined for any other key. */
export function rowAfterKey(
  key: string,
  index: number,
  count: number,
  pageSize = 10,
): number | undefined {
  const steps: Record<string, number> = {
    ArrowUp: -1,
    ArrowDown: 1,
    PageUp: -pageSize,
    PageDown: pageSize,
    Home: -Infinity,
    End: Infinity,
  }
  const step = steps[key]
  return step && count > 0 ? Math.max(0, Math.min(count - 1, index + step)) : undefined
}
