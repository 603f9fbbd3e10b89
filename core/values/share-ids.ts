import { isObject } from './fields.ts'
import { shareId } from './identity.ts'
import { childOf, listingOf } from './path.ts'
import { isContainer, shapeOf } from './shape.ts'

/**
 * A sanitizer that copies the state deeply clones its Blobs and React elements at each action. This
 * gives each clone the id of what lies at its path in the original, so that it is not taken for a
 * replacement. It walks only what was copied.
 */
export function shareIds(original: unknown, copy: unknown): void {
  const seen = new Set<object>()
  const pending: [unknown, unknown][] = [[original, copy]]
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const [from, to] = pair
    if (!isObject(from) || !isObject(to) || seen.has(to)) continue
    seen.add(to)
    const source = shapeOf(from)
    if (!isContainer(source)) {
      if (Object.getPrototypeOf(from) === Object.getPrototypeOf(to)) shareId(from, to)
      continue
    }
    const [keys, children] = listingOf(shapeOf(to))
    // These have no cheap look-up by key.
    const inOrder =
      source.kind === 'set' || source.kind === 'map' ? listingOf(source)[1] : undefined
    children.forEach((child, index) => {
      if (!isObject(child)) return
      const before = inOrder ? inOrder[index] : childOf(source, keys[index]!)
      if (before !== child) pending.push([before, child])
    })
  }
}
