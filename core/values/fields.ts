import { unreadable } from './opaque.ts'

export type Fields = Record<string, unknown>

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null
}

export function hasOwn(object: object, key: PropertyKey): boolean {
  return Object.prototype.hasOwnProperty.call(object, key)
}

/** Reads a field; a getter that throws marks this one value as unreadable. */
export function readField(object: object, key: string | number): unknown {
  try {
    return (object as Fields)[key]
  } catch (error) {
    return unreadable(error)
  }
}

export function defineField(
  object: object,
  key: PropertyKey,
  value: unknown,
  enumerable = true,
): void {
  Object.defineProperty(object, key, { value, enumerable, writable: true, configurable: true })
}

/** Assigns an own field. Plain assignment to `__proto__` would swap the prototype instead. */
export function writeField(object: object, key: string | number, value: unknown): void {
  if (key === '__proto__') defineField(object, key, value)
  else (object as Fields)[key] = value
}

/** A copy without the fields whose value is `undefined`. */
export function definedFields<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T
}

/** How many keys `for…in` lists. It reads no field, and makes no list. */
export function countFields(object: object | null): number {
  let count = 0
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  for (const key in object) count++
  return count
}

export function isSparse(array: readonly unknown[]): boolean {
  return array.includes(undefined) && Object.keys(array).length < array.length
}

const DIGIT_NINE = 57

/** Whether the engine sorts this key numerically, ahead of insertion order. */
export function isIndexKey(key: unknown): boolean {
  return (
    typeof key === 'string' &&
    key.charCodeAt(0) <= DIGIT_NINE &&
    String(+key >>> 0) === key &&
    +key < 2 ** 32 - 1
  )
}
