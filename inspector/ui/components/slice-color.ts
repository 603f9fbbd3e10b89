const SLICE_COLORS = 4

const colors = new Map<string, number>()

/** The `cart/` of `cart/itemAdded` or the `[Cart]` of `[Cart] Add`; else empty. */
export function slicePrefix(type: string): string {
  return type.slice(0, type.indexOf(type[0] === '[' ? ']' : '/') + 1)
}

/** From 1 to `SLICE_COLORS`, in order of first use, so that the first slices all differ. */
export function sliceColor(type: string): number {
  const prefix = slicePrefix(type)
  let color = colors.get(prefix)
  if (!color) colors.set(prefix, (color = (colors.size % SLICE_COLORS) + 1))
  return color
}
