import { traitsOf } from './classes.ts'
import { type Fields, isIndexKey, readField, writeField } from './fields.ts'
import { identityOf } from './identity.ts'
import type { ReadableShape } from './shape-types.ts'

/** The field that has the items of a collection with fields of its own, as a browser's console does. */
export const ENTRIES = '[[Entries]]'

/** For an instance of a class that extends a built-in one. Undefined if it holds nothing more. */
export function subclassShape(value: object, name: string): ReadableShape | undefined {
  const keys = Object.keys(value).filter((key) =>
    Array.isArray(value) ? !isIndexKey(key) : !isFreezeGuard(value, key),
  )
  const id = privateId(value)
  const part = (keys.length > 0 || id !== undefined) && builtInPart(value)
  if (!part) return undefined
  const content: Fields = {}
  for (const key of keys) writeField(content, key, readField(value, key))
  if (typeof part === 'string') return { kind: 'readable', name, id, text: part, content }
  return { kind: 'readable', name, id, content: { ...content, [ENTRIES]: part } }
}

/** Immer freezes a Map or a Set by giving it methods that throw. */
function isFreezeGuard(value: object, key: string): boolean {
  return ['set', 'add', 'clear', 'delete'].includes(key) && Object.isFrozen(value)
}

/** An id, if the instance's private fields may differ where all else agrees. */
export function privateId(value: object): string | undefined {
  const { hasPrivateFields, isReactive } = traitsOf(Object.getPrototypeOf(value))
  return hasPrivateFields && !isReactive ? identityOf(value) : undefined
}

/** Undefined for a mere lookalike, such as MobX's map, whose fields are its workings. */
function builtInPart(value: object): object | string | undefined {
  if (Array.isArray(value)) return [...value]
  if (value instanceof Map) return new Map(value)
  if (value instanceof Set) return new Set(value)
  if (value instanceof RegExp) return `/${value.source}/${value.flags}`
  if (!(value instanceof Date)) return undefined
  return new Date(Date.prototype.getTime.call(value)).toJSON() ?? '(invalid)'
}
