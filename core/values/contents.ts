import { type Fields, isSparse, readField } from './fields.ts'
import { type ContainerShape, isContainer, type Shape, shapeOf } from './shape.ts'

/**
 * What a container held at one moment, one level deep. A later mutation does not change it.
 *
 * It is a class because V8 puts all objects of one literal among the long-lived ones once many of
 * them have lasted, as a first state's do. There even garbage keeps its children alive for long.
 */
export class Contents {
  kind: ContainerShape['kind']
  /** The class name, as in a `Shape`. */
  name: string | undefined
  /** Undefined where children go by position. A sparse array has its indexes and `length`. */
  keys: unknown[] | undefined
  values: unknown[]

  constructor(
    kind: Contents['kind'],
    name: Contents['name'],
    keys: Contents['keys'],
    values: unknown[],
  ) {
    this.kind = kind
    this.name = name
    this.keys = keys
    this.values = values
  }
}

/** Gives what an object holds or held; undefined if it is no container. */
export type ContentsReader = (value: object) => Contents | undefined

/** From about here on V8 keeps an object as a hash table, for which `Object.values` is slow. */
const HASH_TABLE = 1020
/** Narrower ones that are hash tables too. */
const hashTables = new WeakSet<object>()
/** From this many keys on, a loop copies an object several times faster than spreading it. */
export const WIDE_OBJECT = 128
const MAX_SHARED_KEYS = 64

export function contentsOf(value: object, shape: Shape = shapeOf(value)): Contents | undefined {
  if (!isContainer(shape)) return undefined
  const { kind, name } = shape
  try {
    if (shape.kind === 'map')
      return new Contents(kind, name, [...shape.content.keys()], [...shape.content.values()])
    if (shape.kind === 'set' || (shape.kind === 'array' && !isSparse(shape.content)))
      return new Contents(kind, name, undefined, [...shape.content])
    const keys = Object.keys(shape.content)
    if (kind === 'array') keys.push('length')
    return new Contents(kind, name, shared(keys), readFields(shape.content, keys))
  } catch {
    // A proxy refused to be listed. The encoder marks the place.
    return undefined
  }
}

/** By length, the last list of keys. */
const lastKeys = new Array<string[] | undefined>(MAX_SHARED_KEYS + 1).fill(undefined)

/** Rows mostly have the keys of the row before, and their contents then need only one list. */
function shared(keys: string[]): string[] {
  if (keys.length > MAX_SHARED_KEYS) return keys
  const last = lastKeys[keys.length]
  return last && isSameList(keys, last) ? last : (lastKeys[keys.length] = keys)
}

/** A plain object with these fields of a wide one. */
export function copyOfWide(source: Fields, keys: string[]): Fields {
  // Without a prototype the object starts as a hash table, and `__proto__` is a plain key.
  const copy: Fields = Object.create(null)
  for (const key of keys) copy[key] = source[key]
  if (keys.length >= WIDE_OBJECT) hashTables.add(copy)
  return Object.setPrototypeOf(copy, Object.prototype)
}

/** `keys` are all of an object's, or any of an array's. */
export function readFields(object: object, keys: string[]): unknown[] {
  try {
    const { length } = keys
    const isHashTable = length >= HASH_TABLE || (length >= WIDE_OBJECT && hashTables.has(object))
    const values = !isHashTable && !Array.isArray(object) && Object.values(object)
    if (values && values.length === keys.length) return values
  } catch {
    // A getter threw. `readField` finds out which.
  }
  const values: unknown[] = keys.slice()
  for (let at = 0; at < keys.length; at++) values[at] = readField(object, keys[at]!)
  return values
}

/** All that a container refers to: its values and, after them, a Map's keys. */
export function membersOf({ kind, keys, values }: Contents): unknown[] {
  return kind === 'map' ? values.concat(keys) : values
}

export function isSameList(a: readonly unknown[] = [], b: readonly unknown[] = []): boolean {
  return a === b || (a.length === b.length && firstDifference(a, b) === a.length)
}

/** The first position from `start` on at which two lists differ, or else `end`. */
export function firstDifference(
  a: readonly unknown[],
  b: readonly unknown[],
  start = 0,
  end = Math.min(a.length, b.length),
): number {
  let at = start
  while (at < end && Object.is(a[at], b[at])) at++
  return at
}
