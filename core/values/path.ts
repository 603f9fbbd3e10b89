import { hasOwn, isObject, isSparse, readField } from './fields.ts'
import { type Shape, shapeOf } from './shape.ts'

export type Key = string | number
/** Steps from the root. A Set's members go by position, as does a Map key that is no `Key`: `#3`. */
export type Path = readonly Key[]

/** A path as a chain that leads back to the root, so that a walk need not copy a list at each step. */
export interface PathLink {
  /** Undefined at the root, whose `key` means nothing. */
  parent: PathLink | undefined
  key: Key
}

export const ROOT_LINK: PathLink = { parent: undefined, key: '' }

export function pathOf(link: PathLink): Path {
  const path: Key[] = []
  for (let at = link; at.parent; at = at.parent) path.push(at.key)
  return path.reverse()
}

export function linkOf(path: Path): PathLink {
  return path.reduce<PathLink>((parent, key) => ({ parent, key }), ROOT_LINK)
}

/** Tells "nothing there" from a value that is `undefined`. */
export const MISSING: unique symbol = Symbol('missing')

export function isKey(key: unknown): key is Key {
  return typeof key === 'string' || Number.isFinite(key)
}

/** Whether a Map has a key that is no string or number. */
export function hasOtherKeys({ content }: { content: Map<unknown, unknown> }): boolean {
  return ![...content.keys()].every(isKey)
}

/** `#3` is the fourth value of a Map, and `#key3` its key. */
const POSITION = /^(#+)(key)?(\d+)$/

/** Undefined unless the step has the form of a position in a Map. */
export function parsePosition(
  step: unknown,
): { sign: string; isKey: boolean; index: number } | undefined {
  const match = typeof step === 'string' && POSITION.exec(step)
  return match ? { sign: match[1]!, isKey: !!match[2], index: Number(match[3]) } : undefined
}

/** What a position in a Map starts with: `#`, or more of them if a key of the Map looks like one. */
export function positionSign(keys: Iterable<unknown>): string {
  let sign = '#'
  for (const key of keys) {
    const own = parsePosition(key)?.sign
    if (own && own.length >= sign.length) sign = `${own}#`
  }
  return sign
}

export function childOf(shape: Shape, key: Key): unknown {
  switch (shape.kind) {
    case 'object':
    case 'error':
    case 'readable':
    case 'array':
      return hasOwn(shape.content, key) ? readField(shape.content, key) : MISSING
    case 'set':
      return itemAt([...shape.content], key)
    case 'map': {
      if (shape.content.has(key)) return shape.content.get(key)
      const position = parsePosition(key)
      return position && !position.isKey
        ? itemAt([...shape.content.values()], position.index)
        : MISSING
    }
    default:
      return MISSING
  }
}

/** As `childOf`, but it lists a Set's members only once. */
export function childReader(shape: Shape): (key: Key) => unknown {
  const listed: Shape =
    shape.kind === 'set' ? { kind: 'array', content: [...shape.content] } : shape
  return (key) => childOf(listed, key)
}

function itemAt(items: unknown[], key: Key): unknown {
  return (+key) in items ? items[+key] : MISSING
}

/** The value at a path, or `MISSING`. */
export function valueAt(root: unknown, path: Path): unknown {
  let value = root
  for (const key of path) value = isObject(value) ? childOf(shapeOf(value), key) : MISSING
  return value
}

/** The children of any shape, in order, under the keys that `childOf` takes. */
export function childrenOf(shape: Shape): [Key, unknown][] {
  switch (shape.kind) {
    case 'object':
    case 'error':
    case 'readable':
      return Object.keys(shape.content).map((key) => [key, readField(shape.content, key)])
    case 'array':
      return Object.keys(shape.content).flatMap((key) =>
        +key >= 0 ? [[+key, readField(shape.content, key)]] : [],
      )
    case 'set':
      return [...[...shape.content].entries()]
    case 'map': {
      const sign = positionSign(shape.content.keys())
      return [...shape.content].map(([key, value], index) => [
        isKey(key) ? key : sign + index,
        value,
      ])
    }
    default:
      return []
  }
}

/** As `childrenOf`, but in two lists, which is several times cheaper for a wide container. */
export function listingOf(shape: Shape): [keys: Key[], children: unknown[]] {
  try {
    if (shape.kind === 'array' && !isSparse(shape.content))
      return [shape.content.map((_, index) => index), shape.content]
  } catch {
    // An item's getter threw. `childrenOf` finds out which.
  }
  if (shape.kind === 'object') {
    const keys = Object.keys(shape.content)
    return [keys, keys.map((key) => readField(shape.content, key))]
  }
  const children = childrenOf(shape)
  return [children.map(([key]) => key), children.map(([, child]) => child)]
}
