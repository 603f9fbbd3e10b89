import type { Contents } from './contents.ts'
import { isObject } from './fields.ts'
import { isTooLarge } from './opaque.ts'
import {
  childOf,
  isKey,
  type Key,
  MISSING,
  parsePosition,
  type Path,
  positionSign,
} from './path.ts'
import { shapeOf } from './shape.ts'

// A reference is a path into the state. It can also lead into a key of a Map, which no other can.

/** Of the objects of the state that an action holds, this many are listed with their paths. */
export const MOST_HELD = 100

/** By a Map's keys, as one action can refer to each of its entries. */
const signs = new WeakMap<unknown[], string>()

/** The step to a member of a container, given its position in `membersOf`. */
export function stepTo({ kind, keys, values }: Contents, position: number): Key {
  if (position >= values.length) return `${signFor(keys!)}key${position - values.length}`
  const key = keys ? keys[position] : position
  if (kind === 'array') return Number(key)
  return isKey(key) ? key : signFor(keys!) + position
}

function signFor(keys: unknown[]): string {
  if (!signs.has(keys)) signs.set(keys, positionSign(keys))
  return signs.get(keys)!
}

/** The value that a reference leads to; undefined if there is none. A label stands for all within it. */
export function followReference(state: unknown, path: Path): unknown {
  let value = state
  for (const step of path) {
    if (!isObject(value)) return undefined
    if (isTooLarge(value)) return value
    const shape = shapeOf(value)
    value = childOf(shape, step)
    if (value !== MISSING || shape.kind !== 'map') continue
    const position = parsePosition(step)
    if (position?.isKey) value = [...shape.content.keys()][position.index]
  }
  return value === MISSING ? undefined : value
}
