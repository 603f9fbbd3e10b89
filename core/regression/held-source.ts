import type { Entry } from '../history/entry.ts'
import { isIdentifier, quote } from '../text/escape.ts'
import { isObject } from '../values/fields.ts'
import { childOf, type Key, type Path } from '../values/path.ts'
import { isImmutableJs, shapeOf } from '../values/shape.ts'

/**
 * For each object of the state that an action holds, an expression such as `state.rows[2]`. A reducer
 * that compares by identity would not find a literal in its place.
 */
export function heldSources({ held = [] }: Entry, before: unknown): Map<unknown, string> {
  const sources = new Map<unknown, string>()
  for (const { value, path } of held) {
    const source = accessSource(before, path)
    if (source) sources.set(value, source)
  }
  return sources
}

export function stepSource(key: Key, isInMap: boolean): string {
  const keySource = typeof key === 'number' ? String(key) : quote(key)
  if (isInMap) return `.get(${keySource})`
  return typeof key === 'string' && isIdentifier(key) ? `.${key}` : `[${keySource}]`
}

/** Undefined where no key leads: into a Set, or to a Map's entry whose key is an object. */
function accessSource(state: unknown, path: Path): string | undefined {
  let source = 'state'
  let value = state
  for (const key of path) {
    const shape = isObject(value) ? shapeOf(value) : undefined
    if (!shape || isImmutableJs(shape)) return undefined
    const isEntry = shape.kind === 'map' && shape.content.has(key)
    if (!isEntry && shape.kind !== 'object' && shape.kind !== 'array') return undefined
    source += stepSource(key, isEntry)
    value = childOf(shape, key)
  }
  return source
}
