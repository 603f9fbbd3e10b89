const SLICE_COLORS = 4

const colors = new Map<string, number>()

/** The end of a thunk's types. */
export const THUNK_STEP = /\/(pending|fulfilled|rejected)$/
/** The `api/` of RTK Query's own actions, which it files under these folders. */
const QUERY_API =
  /^[^/]+\/(?=(config|queries|mutations|invalidation|subscriptions|internalSubscriptions)\/)/

/** The `shop/cart/` of `shop/cart/itemAdded` or the `[Cart]` of `[Cart] Add`; else empty. */
export function slicePrefix(type: string): string {
  if (type[0] === '[') return type.slice(0, type.indexOf(']') + 1)
  const nameStart = type.replace(THUNK_STEP, '').lastIndexOf('/') + 1
  return QUERY_API.exec(type)?.[0] ?? type.slice(0, nameStart || type.indexOf('/') + 1)
}

/** From 1 to `SLICE_COLORS`, in order of first use, so that the first slices all differ. */
export function sliceColor(type: string): number {
  const prefix = slicePrefix(type)
  let color = colors.get(prefix)
  if (!color) colors.set(prefix, (color = (colors.size % SLICE_COLORS) + 1))
  return color
}
