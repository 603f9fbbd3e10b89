// Which children of a value are secrets. secrets.ts finds those within a text.

import { isObject } from './fields.ts'
import { childrenOf, type Key } from './path.ts'
import { isSecretName, type Redact } from './secrets.ts'
import { type Shape, shapeOf } from './shape.ts'

/** The keys of a form and the names of headers have other spellings than plain keys. */
export type Names = 'form' | 'headers' | undefined

interface Location {
  key: Key
  parent: { key: Key } | undefined
}

export function namesIn({ kind, name = '' }: Shape, location: Location): Names {
  if (name === 'FormData' || name === 'URLSearchParams') return 'form'
  return name.endsWith('Headers') || holdsHeaders(location, kind === 'array')
    ? 'headers'
    : undefined
}

/** An array within a list of headers is a pair of name and value. */
function holdsHeaders({ key, parent }: Location, isArray: boolean): boolean {
  return /headers$/i.test(String(isArray && typeof key === 'number' ? parent?.key : key))
}

/** `items` are those of the list, if the child is in one. */
export function isSecretChild(
  key: unknown,
  names: Names,
  items: readonly unknown[],
  redact: Redact,
): boolean {
  // In a list of headers, each name is followed by its value.
  const name = names && typeof key === 'number' && key % 2 === 1 ? items[key - 1] : key
  if (typeof name !== 'string') return false
  return names ? isSecretName(name, redact, names === 'headers') : redact(name)
}

/** For a value that a patch sets alone. In a list, its name is not at hand and may be any. */
export function isSecretHeader(
  value: unknown,
  parent: Location,
  key: Key,
  redact: Redact,
): boolean {
  if (!holdsHeaders(parent, typeof key === 'number')) return false
  return typeof key === 'string' ? redact(key, true) : key % 2 === 1 && typeof value === 'string'
}

/** Whether the text that an object gives of itself may be made from a secret field. */
export function mayTellSecret(shape: Shape, redact: Redact, depth = 3): boolean {
  if ('privateNames' in shape && shape.privateNames?.some((name) => redact(name))) return true
  return childrenOf(shape).some(
    ([key, child]) =>
      (typeof key === 'string' && redact(key)) ||
      (depth > 0 && isObject(child) && mayTellSecret(shapeOf(child), redact, depth - 1)),
  )
}
