import { namedChildrenOf } from '../text/keys.ts'
import { preview } from '../text/preview.ts'
import { isObject } from '../values/fields.ts'
import { type Path, type PathLink, pathOf } from '../values/path.ts'
import { isContainer, shapeOf } from '../values/shape.ts'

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
  const wanted = normalizeCase(text)
  const has = (candidate: string): boolean => normalizeCase(candidate).includes(wanted)
  const seen = new Set<object>()
  const pending: Visit[] = [{ parent: undefined, key: 0, value: root }]
  let revisits = 0
  for (let steps = 1, visit; (visit = pending.pop()); steps++) {
    const { key, value } = visit
    const shape = isObject(value) ? shapeOf(value) : undefined
    const isLeaf =
      !shape || (!isContainer(shape) && shape.kind !== 'error' && shape.kind !== 'readable')
    const isMapKey = typeof key === 'number' && visit.parent?.value instanceof Map
    const matchesKey = (typeof key === 'string' || isMapKey) && has(String(key))
    const matchesText = shape?.kind === 'readable' && has(shape.text ?? '')
    if (
      matchesKey ||
      matchesText ||
      (isLeaf && has(shape ? preview(value, 1000) : String(value)))
    ) {
      yield { path: pathOf(visit), value }
    } else if (steps % STEPS_PER_PAUSE === 0) yield undefined
    if (isLeaf) continue
    if (seen.has(value as object) && (revisits++ > MAX_REVISITS || isCycle(visit))) continue
    seen.add(value as object)
    for (const [childKey, child] of namedChildrenOf(shape).reverse())
      pending.push({ parent: visit, key: childKey, value: child })
  }
}

export function contains(value: unknown, text: string): boolean {
  for (const found of search(value, text)) if (found) return true
  return false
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
