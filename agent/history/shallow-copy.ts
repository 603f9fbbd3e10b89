import { traitsOf } from '../../core/values/classes.ts'
import { type Contents, contentsOf, isSameList, membersOf } from '../../core/values/contents.ts'
import { binaryOf } from '../../core/values/decode.ts'
import { isEqual, isSameSurface } from '../../core/values/equal.ts'
import { defineField, type Fields, hasOwn, isObject } from '../../core/values/fields.ts'
import { emptyContainer, fillChildren, type Replace } from '../../core/values/fill.ts'
import { rawOf } from '../../core/values/reactive.ts'
import { isContainer, isImmutableJs, type Shape, shapeOf } from '../../core/values/shape.ts'
import { withClassName } from '../../core/values/stand-in.ts'
import { Description } from './description.ts'

/** For a Date or a buffer, which is recorded whole. */
interface RealCopy {
  kind: 'whole'
  value: object
  isReal: true
  /** As many values as would take about its memory, and as long to compare. */
  width: number
}

/** One object as it was at one moment. Its children are the app's own objects. */
export type ShallowCopy = ContainerCopy | RealCopy | Description

interface ContainerCopy extends Contents {
  /** Fields under symbol keys, and a list's named fields. No recording has them, but the app does. */
  extras?: Map<PropertyKey, unknown>
}

/** Larger buffers are not watched. */
const MAX_BYTES = 4e6
const BYTES_PER_VALUE = 24
/** A frozen value counts as deeply frozen if this many of the objects within it are. */
const FROZEN_SAMPLE = 500
/** A wider object is not searched for extra fields. */
export const MAX_SEARCHED_KEYS = 100
const MAX_SEARCHED_OBJECTS = 50_000

/** Undefined for a value that cannot change, or is not watched. `contents` save listing it again. */
export function shallowCopy(
  value: object,
  shape: Shape = shapeOf(value),
  contents?: Contents,
): ShallowCopy | undefined {
  if (isContainer(shape)) return withExtras(value, contents ?? contentsOf(value, shape))
  if (shape.kind === 'regexp') return undefined
  if (shape.kind === 'date') return dateCopy(+shape.content, Object.getPrototypeOf(value))
  if (shape.kind === 'binary') {
    const { name, content } = shape
    if (content.length > MAX_BYTES) return undefined
    const bytes = binaryOf(name, content.slice())
    return realCopy(bytes, Object.getPrototypeOf(value), content.length / BYTES_PER_VALUE)
  }
  const description = new Description(value, shape)
  // An object that reads differently each time would pass for mutated for ever.
  return description.describes(value) ? description : undefined
}

export function dateCopy(time: number, prototype: object | null): ShallowCopy {
  return realCopy(new Date(time), prototype, 0)
}

function realCopy(copy: object, prototype: object | null, width: number): RealCopy {
  return { kind: 'whole', value: Object.setPrototypeOf(copy, prototype), isReal: true, width }
}

/** How many values an object has, or counts as. */
export function widthOf(copy: ShallowCopy | undefined): number {
  return copy?.kind === 'whole' ? copy.width : membersOfCopy(copy).length
}

export function membersOfCopy(copy: ShallowCopy | undefined): unknown[] {
  if (!copy || copy.kind === 'whole') return []
  return copy.extras ? [...membersOf(copy), ...copy.extras.values()] : membersOf(copy)
}

/** Adds the extra fields to a plain object's or list's contents, unless looking would be slow. */
export function withExtras(
  value: object,
  copy: ContainerCopy | undefined,
): ContainerCopy | undefined {
  if (!copy || copy.name !== undefined || copy.values.length > MAX_SEARCHED_KEYS) return copy
  const raw = rawOf(value)
  const keys = extraKeysOf(raw, copy)
  for (let at = 0; at < keys.length; at++) {
    const field = Object.getOwnPropertyDescriptor(raw, keys[at]!)!
    if (field.enumerable && 'value' in field) (copy.extras ??= new Map()).set(keys[at], field.value)
  }
  return copy
}

function extraKeysOf(value: object, { kind, keys, values }: Contents): PropertyKey[] {
  if (kind === 'object') return Object.getOwnPropertySymbols(value)
  // A list's keys start with its indexes and `length`.
  return kind === 'array' && !keys ? Reflect.ownKeys(value).slice(values.length + 1) : []
}

export function hasExtras(state: unknown): boolean {
  const reached = new Set([state])
  for (const value of reached) {
    const copy = isObject(value) ? withExtras(value, contentsOf(value)) : undefined
    if (copy?.extras) return true
    if (reached.size < MAX_SEARCHED_OBJECTS)
      for (const member of membersOfCopy(copy)) if (isObject(member)) reached.add(member)
  }
  return false
}

/** An Immutable.js collection never changes, though an object within it may. */
export function isCollection(copy: ShallowCopy): boolean {
  return copy.kind !== 'whole' && isImmutableJs(copy)
}

interface Collection {
  /** A Record has none. */
  map?(by: (child: unknown) => unknown): Collection
  update(key: unknown, by: (child: unknown) => unknown): Collection
}

/** An Immutable.js collection with other children. */
export function withChildren(
  original: object,
  copy: ShallowCopy,
  replace: (child: unknown) => unknown,
): object {
  const collection = original as Collection
  if (typeof collection.map === 'function') return collection.map((child) => replace(child))
  return (copy as Contents).keys!.reduce<Collection>(
    (record, key) => record.update(key, replace),
    collection,
  )
}

/** Whether an object still is as it was copied. `now` is what it holds, if the caller has that. */
export function isAsCopied(value: object, copy: ShallowCopy, now?: Contents): boolean {
  if (copy.kind === 'whole') {
    return copy.isReal ? isSameSurface(shapeOf(copy.value), shapeOf(value)) : copy.describes(value)
  }
  if (isImmutableJs(copy) || (!now && isPlainAndUnchanged(value, copy))) return true
  if (copy.extras && !hasExtrasAsCopied(value, copy.extras)) return false
  now ??= contentsOf(value)
  if (!now) return true
  const { keys, values } = now
  if (values.length !== copy.values.length || !isSameList(keys, copy.keys)) return false
  for (let at = 0; at < values.length; at++) {
    if (Object.is(values[at], copy.values[at])) continue
    if (copy.kind !== 'object') return false
    const field = Object.getOwnPropertyDescriptor(value, keys![at] as string)
    // A getter may answer differently each time. `toJSON` makes new objects, which are no field.
    if (field ? !field.get : !isEqual(values[at], copy.values[at])) return false
  }
  return true
}

function hasExtrasAsCopied(value: object, extras: Map<PropertyKey, unknown>): boolean {
  return [...extras].every(([key, child]) => Object.is(Reflect.get(rawOf(value), key), child))
}

/** The usual case of `isAsCopied`, decided without listing the object. False if in doubt. */
function isPlainAndUnchanged(
  value: object,
  { kind, name, keys, values, extras }: ContainerCopy,
): boolean {
  if (name !== undefined || extras) return false
  try {
    const raw = rawOf(value)
    if (kind === 'array') return !keys && isSameList(raw as unknown[], values)
    if (kind !== 'object' || values.length > MAX_SEARCHED_KEYS) return false
    let at = 0
    for (const key in raw) {
      if (key !== keys![at] || !Object.is((raw as Fields)[key], values[at])) return false
      at++
    }
    return at === values.length
  } catch {
    return false
  }
}

/** For two copies of one container. It compares their children, and not their classes. */
export function isSameCopy(a: ShallowCopy, b: ShallowCopy): boolean {
  if (a.kind === 'whole' || b.kind === 'whole' || a.extras || b.extras) return false
  return isSameList(a.keys, b.keys) && isSameList(a.values, b.values)
}

export function isDeeplyFrozen(root: object): boolean {
  const pending = [root]
  for (let seen = 0; pending.length > 0 && seen < FROZEN_SAMPLE; seen++) {
    const value = pending.pop()!
    const contents = isUnchangeable(value) && contentsOf(value)
    if (!contents) return false
    for (const member of membersOf(contents)) if (isObject(member)) pending.push(member)
  }
  return true
}

/**
 * Whether an object cannot get other children. Freezing does that for a Map or Set only as Immer
 * does it, which also gives them methods that throw.
 */
export function isUnchangeable(value: object): boolean {
  if (!isFrozen(value)) return false
  const tag = (value as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag]
  return (tag !== 'Map' && tag !== 'Set') || hasOwn(value, 'clear')
}

/** As `Object.isFrozen`, which a revoked proxy answers with an error. */
export function isFrozen(value: object): boolean {
  try {
    return Object.isFrozen(value)
  } catch {
    return false
  }
}

/** Whether a copy that has an object's class and fields would work like it. */
export function isCopyable(value: object, copy: ShallowCopy): boolean {
  if (copy.kind === 'whole') return copy.isReal
  if (copy.name === undefined) return true
  const shape = shapeOf(value)
  if (isImmutableJs(shape) || shape.content !== value) return false
  const prototype: object | null = Object.getPrototypeOf(value)
  return !prototype || !traitsOf(prototype).hasPrivateFields
}

/** An object for `fill`, of the original's class if that can be copied. */
export function emptyLike(original: object, copy: ShallowCopy): object {
  if (copy.kind === 'whole') {
    const fresh = copy.isReal ? shallowCopy(copy.value) : undefined
    return fresh?.kind === 'whole' ? fresh.value : copy.value
  }
  const empty = emptyContainer(copy.kind)
  return isCopyable(original, copy)
    ? Object.setPrototypeOf(empty, Object.getPrototypeOf(original))
    : withClassName(empty, copy.name)
}

/** Gives an empty object the copied children, and the original's fields that no copy lists. */
export function fill(target: object, original: object, copy: ShallowCopy, replace: Replace): void {
  if (copy.kind === 'whole') return
  fillChildren(target, copy, replace)
  for (const [key, child] of copy.extras ?? []) defineField(target, key, replace(child))
  for (const key of unlistedKeys(original, copy.kind)) {
    if (copy.extras?.has(key)) continue
    const field = Object.getOwnPropertyDescriptor(original, key)!
    if ('value' in field) field.value = replace(field.value)
    Object.defineProperty(target, key, field)
  }
}

function unlistedKeys(container: object, kind: Contents['kind']): (string | symbol)[] {
  const keys = Reflect.ownKeys(container)
  // A list's keys start with its indexes and `length`.
  if (kind === 'array') return keys.slice(keys.lastIndexOf('length') + 1)
  const isListed = (key: string | symbol): boolean =>
    typeof key === 'string' && Object.prototype.propertyIsEnumerable.call(container, key)
  return kind === 'object' ? keys.filter((key) => !isListed(key)) : keys
}
