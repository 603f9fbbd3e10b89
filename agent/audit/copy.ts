import { decode } from '../../core/values/decode.ts'
import { encode } from '../../core/values/encode.ts'
import { isObject, readField, writeField } from '../../core/values/fields.ts'
import { isContainer, type Shape, shapeOf } from '../../core/values/shape.ts'
import { withClassName } from '../../core/values/stand-in.ts'

/** What lies deeper, and larger buffers, are shared with the app and so not audited. */
export const MAX_DEPTH = 48
const MAX_BYTES = 65_536
/** A frozen value counts as deeply frozen if this many of the objects within it are. */
const FROZEN_SAMPLE = 500

export const isImmutableJs = (shape: Shape): boolean => !!shape.name?.startsWith('Immutable.')

interface CopyOptions {
  /** Learns each copy's original. */
  originals?: Map<unknown, object>
  /** The copy that there already is of an object. */
  known?: (value: object) => unknown
}

/**
 * A copy that no mutation can reach and that is recorded like the original. What is deeply frozen
 * is shared instead, and no copy is ever frozen.
 */
export function copyOf(root: unknown, { originals, known }: CopyOptions = {}): unknown {
  if (!isObject(root)) return root
  const copies = new Map<object, unknown>()

  const copy = (value: unknown, depth: number): unknown => {
    if (!isObject(value) || depth > MAX_DEPTH) return value
    const earlier = copies.get(value) ?? known?.(value)
    if (earlier) return earlier
    const keep = <T>(result: T): T => {
      copies.set(value, result)
      originals?.set(result, value)
      return result
    }
    const shape = shapeOf(value)
    if (shape.kind === 'opaque') return keep(shape.content)
    if (shape.kind === 'date' || (shape.kind === 'binary' && shape.content.length <= MAX_BYTES))
      return keep(decode(encode(value)))
    if (!isContainer(shape) || isImmutableJs(shape) || isDeeplyFrozen(value)) return value

    const inner = (child: unknown): unknown => copy(child, depth + 1)
    if (shape.kind === 'map') {
      const map = keep(withClassName(new Map(), shape.name))
      shape.content.forEach((child, key) => map.set(inner(key), inner(child)))
      return map
    }
    if (shape.kind === 'set') {
      const set = keep(withClassName(new Set(), shape.name))
      shape.content.forEach((child) => set.add(inner(child)))
      return set
    }
    const empty = shape.kind === 'array' ? new Array(shape.content.length) : {}
    const result = keep(withClassName(empty, shape.name))
    for (const key of Object.keys(shape.content))
      writeField(result, key, inner(readField(shape.content, key)))
    return result
  }

  try {
    return copy(root, 0)
  } catch {
    // A proxy refused to be read. The encoder marks the place.
    return root
  }
}

function isDeeplyFrozen(root: object): boolean {
  if (!Object.isFrozen(root)) return false
  const pending: unknown[] = [root]
  for (let seen = 0; pending.length > 0 && seen < FROZEN_SAMPLE; seen++) {
    const value = pending.pop() as object
    const shape = shapeOf(value)
    if (!Object.isFrozen(value) || !isContainer(shape)) return false
    const children = shape.kind === 'object' ? Object.values(shape.content) : shape.content.values()
    for (const child of children) if (isObject(child)) pending.push(child)
  }
  return true
}
