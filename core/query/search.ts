import { namedChildrenOf } from '../text/keys.ts'
import { preview } from '../text/preview.ts'
import { isObject } from '../values/fields.ts'
import { type Path, type PathLink, pathOf } from '../values/path.ts'
import { isContainer, type Shape, shapeOf } from '../values/shape.ts'

export interface Found {
  path: Path
  value: unknown
}

interface Visit extends PathLink {
  parent: Visit | undefined
  value: unknown
}

const STEPS_PER_PAUSE = 2000
/** Shared objects are searched at each of their places, which nested sharing could make endless. */
const MAX_REVISITS = 200_000

/**
 * Finds the keys and values that contain a text, whatever its letter case, in the order of the
 * tree. It yields undefined now and then, so that a caller can take a break.
 */
export function* search(root: unknown, text: string): Generator<Found | undefined> {
  const look = lookerFor(text)
  const seen = new Set<unknown>()
  const pending: Visit[] = [{ parent: undefined, key: 0, value: root }]
  let revisits = 0
  for (let steps = 1, visit; (visit = pending.pop()); steps++) {
    const { value } = visit
    const { isMatch, inside } = look(visit)
    if (isMatch) yield { path: pathOf(visit), value }
    else if (steps % STEPS_PER_PAUSE === 0) yield undefined
    if (!inside) continue
    if (seen.has(value) && (revisits++ > MAX_REVISITS || isCycle(visit))) continue
    seen.add(value)
    addChildren(visit, inside, pending)
  }
}

/**
 * Makes the test for whether `search` would find a text in a value. It remembers the objects that
 * have none of it, as actions often hold the same rows.
 */
export function containsTest(text: string): (root: unknown) => boolean {
  const look = lookerFor(text)
  const without = new WeakSet<object>()
  return (root) => {
    const seen = new Set<object>()
    const pending: Visit[] = [{ parent: undefined, key: 0, value: root }]
    let hasCycle = false
    for (let visit; (visit = pending.pop());) {
      const value = visit.value as object
      const { isMatch, inside } = look(visit)
      if (isMatch) {
        // All that has been seen is without it, but for what leads here.
        for (let above = visit.parent; above; above = above.parent)
          seen.delete(above.value as object)
        if (!hasCycle) for (const it of seen) without.add(it)
        return true
      }
      if (!inside || without.has(value)) continue
      if (seen.has(value)) hasCycle ||= isCycle(visit)
      else addChildren(visit, inside, pending)
      seen.add(value)
    }
    for (const it of seen) without.add(it)
    return false
  }
}

/** Makes the function that tells whether a key or its value has the text, and opens the value. */
function lookerFor(text: string): (visit: Visit) => { isMatch: boolean; inside?: Shape } {
  const wanted = normalizeCase(text)
  const has = (candidate: string): boolean => normalizeCase(candidate).includes(wanted)
  return ({ key, value, parent }) => {
    const isMapKey = typeof key === 'number' && parent?.value instanceof Map
    const matchesKey = (typeof key === 'string' || isMapKey) && has(String(key))
    if (!isObject(value)) return { isMatch: matchesKey || has(String(value)) }
    const shape = shapeOf(value)
    if (shape.kind === 'readable')
      return { isMatch: matchesKey || has(shape.text ?? ''), inside: shape }
    if (isContainer(shape) || shape.kind === 'error') return { isMatch: matchesKey, inside: shape }
    return { isMatch: matchesKey || has(preview(value, 1000)) }
  }
}

function addChildren(parent: Visit, shape: Shape, pending: Visit[]): void {
  for (const [key, value] of namedChildrenOf(shape).reverse()) pending.push({ parent, key, value })
}

function normalizeCase(text: string): string {
  return /[^\0-\x7f]/.test(text)
    ? text.normalize().toUpperCase().toLowerCase().replaceAll('ς', 'σ')
    : text.toLowerCase()
}

function isCycle({ value, parent }: Visit): boolean {
  for (let above = parent; above; above = above.parent) if (above.value === value) return true
  return false
}
