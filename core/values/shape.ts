import { type Fields, isObject, readField, writeField } from './fields.ts'
import { restoredId } from './identity.ts'
import { instanceShape } from './instance.ts'
import { Opaque, opaqueShape, summary, unreadable } from './opaque.ts'
import { platformShape } from './platform.ts'
import { cellOf, rawOf } from './reactive.ts'
import { recordName } from './record-names.ts'
import type { ContainerShape, Shape } from './shape-types.ts'
import { givenShape, isStandIn, NULL_PROTOTYPE } from './stand-in.ts'
import { privateId, subclassShape } from './subclass.ts'

export type { ContainerShape, Shape }
export { NULL_PROTOTYPE }

/** The fields that an Error keeps out of `Object.keys`. */
export const hiddenErrorFields = ['name', 'message', 'stack', 'cause', 'errors']

const BUILT_INS = new Set(['Array', 'Map', 'Set', 'Date', 'RegExp'])

export const containerKinds = ['object', 'array', 'map', 'set'] as const

export function isContainer(shape: Shape): shape is ContainerShape {
  const { kind } = shape
  return kind === 'object' || kind === 'array' || kind === 'map' || kind === 'set'
}

/** An object literal: no array, no collection and no instance of a class. */
export function isPlainObject(value: unknown): value is Fields {
  if (!isObject(value)) return false
  const { kind, name } = shapeOf(value)
  return kind === 'object' && name === undefined
}

/** Undefined for a plain object, list, Map, Set, Date, RegExp or typed array. */
export function classNameOf(shape: Shape): string | undefined {
  return shape.kind === 'binary' ? shape.subclass : shape.name
}

/** Whether a shape or its contents have a class's name. Having no prototype does not count. */
export function hasClass({ name }: { name?: string | undefined }): boolean {
  return name !== undefined && name !== NULL_PROTOTYPE
}

export function isImmutableJs({ name }: { name?: string | undefined }): boolean {
  return !!name?.startsWith('Immutable.')
}

/** As `isImmutableJs`, for an object that has not been opened. */
export function isFromImmutableJs(value: Fields): boolean {
  return !!(value['@@__IMMUTABLE_RECORD__@@'] || value['@@__IMMUTABLE_ITERABLE__@@'])
}

/**
 * Tells what an object, function or symbol is and opens it, one level deep. Everything that looks
 * into values goes through here, so the app's own value and its decoded copy have the same shape.
 * It never throws.
 */
export function shapeOf(value: object | symbol): Shape {
  try {
    if (typeof value === 'symbol') return opaqueShape('symbol', String(value), value)
    if (typeof value === 'function')
      return opaqueShape('function', `function ${value.name}`.trim(), value)
    value = rawOf(value)
    const prototype: object | null = Object.getPrototypeOf(value)
    if (prototype === Array.prototype) return { kind: 'array', content: value as unknown[] }
    // The last test recognises plain objects of another realm (an iframe, a VM context).
    if (prototype === Object.prototype || !prototype || !Object.getPrototypeOf(prototype)) {
      const content = value as Fields
      if (typeof content.$$typeof === 'symbol') return reactElement(content)
      return prototype
        ? { kind: 'object', content }
        : { kind: 'object', name: NULL_PROTOTYPE, content }
    }
    return (
      givenShape(value) ??
      classShape(value as Fields, prototype.constructor?.name || 'anonymous class')
    )
  } catch (error) {
    return { kind: 'opaque', content: unreadable(error) }
  }
}

function reactElement(element: Fields): Shape {
  const { type } = element
  const name = typeof type === 'string' ? type : (type as Fields | undefined)?.name
  return summary(`React element <${String(name ?? '')}>`, element)
}

function classShape(value: Fields, className: string): Shape {
  if (value instanceof Opaque) return { kind: 'opaque', content: value }
  if (isFromImmutableJs(value)) return immutableShape(value)
  const tag = Object.prototype.toString.call(value).slice(8, -1)
  const name = className === tag ? undefined : className
  if (BUILT_INS.has(tag)) {
    // To look for a list's other fields costs more than all its items, and a stand-in has none.
    const extended = name === undefined || isStandIn(value) ? undefined : subclassShape(value, name)
    return extended ?? ({ kind: tag.toLowerCase(), name, content: value } as Shape)
  }
  if (ArrayBuffer.isView(value)) {
    const content = new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    return { kind: 'binary', name: tag, subclass: name, content }
  }
  if (tag === 'ArrayBuffer') {
    return { kind: 'binary', name: tag, content: new Uint8Array(value as unknown as ArrayBuffer) }
  }
  if (tag === 'Error' || value instanceof Error) return errorShape(value, className)
  // A decoded instance stays a container, as later patches edit its fields.
  if (isStandIn(value)) return { kind: 'object', name: className, content: value }
  const cell = cellOf(value)
  if (cell?.content) return { kind: 'object', name: cell.name, content: cell.content }
  if (cell) return summary(cell.name, value)
  return platformShape(value, className, tag) ?? instanceShape(value, className, tag)
}

function errorShape(error: object, name: string): Shape {
  const content: Fields = {}
  for (const key of [...hiddenErrorFields.filter((key) => key in error), ...Object.keys(error)]) {
    writeField(content, key, readField(error, key))
  }
  return {
    kind: 'error',
    name,
    id: isStandIn(error) ? restoredId(error) : privateId(error),
    content,
  }
}

/** Immutable.js collections open as the built-in collection that is closest. */
function immutableShape(value: Fields): Shape {
  if (value['@@__IMMUTABLE_RECORD__@@']) {
    const content = Object.fromEntries(value as unknown as Iterable<[string, unknown]>)
    return { kind: 'object', name: recordName(value, content), content }
  }
  // Walking a lazy sequence would run the app's callbacks, maybe without end.
  if (value['@@__IMMUTABLE_SEQ__@@']) return summary('Immutable.Seq', value)
  const collection = value as unknown as ImmutableCollection
  if (value['@@__IMMUTABLE_INDEXED__@@']) {
    const name = value['@@__IMMUTABLE_STACK__@@'] ? 'Immutable.Stack' : 'Immutable.List'
    return { kind: 'array', name, content: collection.toArray() }
  }
  const isOrdered = value['@@__IMMUTABLE_ORDERED__@@']
  if (!value['@@__IMMUTABLE_KEYED__@@']) {
    const name = isOrdered ? 'Immutable.OrderedSet' : 'Immutable.Set'
    return { kind: 'set', name, content: new Set(collection.toArray()) }
  }
  const content = new Map<unknown, unknown>()
  collection.forEach((child, key) => void content.set(key, child))
  return { kind: 'map', name: isOrdered ? 'Immutable.OrderedMap' : 'Immutable.Map', content }
}

/** These two are up to twice as fast as its iterator. */
interface ImmutableCollection {
  toArray(): unknown[]
  forEach(visit: (child: unknown, key: unknown) => void): void
}
