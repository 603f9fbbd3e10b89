import { type ClassTraits, traitsOf } from './classes.ts'
import { type Fields, hasOwn, isObject, readField, writeField } from './fields.ts'
import { identityOf } from './identity.ts'
import { Opaque, summary } from './opaque.ts'
import { isReactive } from './reactive.ts'
import type { ReadableShape, Shape } from './shape-types.ts'
import { withShape } from './stand-in.ts'
import { privateId } from './subclass.ts'

/** Stands for the private fields of an instance that is recorded field by field. */
export const PRIVATE_FIELD = '#private'

const privateFields = new WeakMap<object, Opaque>()
const lastShapes = new WeakMap<object, ReadableShape>()
const helperCopies = new WeakMap<object, object>()

/**
 * Opens an instance of a class of the app or of a library. Its fields may not say what it means
 * (a Decimal's digits, a private field), so it is asked: by `toJSON`, or by `toString` if it shows
 * nothing else or is a number. No other method is called, and no getter of the class.
 */
export function instanceShape(value: Fields, className: string, tag: string): Shape {
  const traits = traitsOf(Object.getPrototypeOf(value))
  const { hasPrivateFields, privateNames } = traits
  const name = knownName(value, className, tag)
  const hasFields = Object.keys(value).length > 0
  const described = selfDescription(value, traits, hasFields)

  if (isObject(described)) {
    const isData = /Object|Array/.test(Object.prototype.toString.call(described))
    const content = isData ? (described as Fields) : { value: described }
    return { kind: 'object', name, content: hasFields ? { ...content, ...value } : content }
  }
  if (described !== undefined && described !== `[object ${tag}]`) {
    const text = String(described)
    if (hasFields) return readableShape(value, { kind: 'readable', name, text, privateNames })
    const content = new Opaque('summary', `${name} ${text}`)
    const shape: Shape = { kind: 'opaque', privateNames, content }
    // The label may be kept in the object's place, and be written later.
    if (privateNames.length > 0) withShape(shape, content)
    return shape
  }
  if (!hasFields && (hasPrivateFields || tag !== 'Object' || hasUnlistedData(value)))
    return summary(name, value)
  // Its private fields may differ where the others do not. One that holds objects stays a
  // container all the same, so that a change deep within is recorded as a small patch.
  if (hasPrivateFields && !ownValues(value).some(isObject))
    return { kind: 'readable', name, id: identityOf(value), content: value }
  // Like a Headers object, an HTTP client's own is recorded whole, with its names in any case.
  if (name.endsWith('Headers')) return { kind: 'readable', name, content: value }
  const id = privateId(value)
  if (id !== undefined) return { kind: 'object', name, content: withPrivateField(value, id) }
  return { kind: 'object', name, content: value }
}

/** Fields under symbols, or that are not enumerable. A mere flag, such as Immer's, holds no data. */
function hasUnlistedData(value: object): boolean {
  return Reflect.ownKeys(value).some(
    (key) => Object.getOwnPropertyDescriptor(value, key)?.value !== true,
  )
}

/** The fields of an instance, and one more that differs from one instance to the next. */
function withPrivateField(value: Fields, id: string): Fields {
  if (!privateFields.has(value))
    privateFields.set(value, new Opaque('summary', 'private state', id))
  const content: Fields = {}
  for (const key of Object.keys(value)) writeField(content, key, readField(value, key))
  content[PRIVATE_FIELD] ??= privateFields.get(value)
  // A patch that is applied to these fields gives its result their class.
  return Object.setPrototypeOf(content, Object.getPrototypeOf(value))
}

/** What `toJSON` or `toString` gives. Undefined if that tells nothing, or must not be called. */
function selfDescription(value: Fields, traits: ClassTraits, hasFields: boolean): unknown {
  const { toJSON } = value
  const hasText =
    typeof value.toString === 'function' && value.toString !== Object.prototype.toString
  if (traits.isReactive) return undefined
  if (typeof toJSON !== 'function') {
    if (!hasText) return undefined
    const hidesValue = !hasFields || traits.hasPrivateFields || isNumberType(value)
    return hidesValue && !holdsReactive(value) ? String(value) : undefined
  }
  if (!hasFields) return toJSON.call(value) ?? undefined
  // Where all fields show, an object from `toJSON` would only repeat them, at any cost. One that
  // takes options is of that kind (Mongoose, three.js, Backbone); any other shows it at once.
  const repeatsFields =
    !traits.hasPrivateFields && (toJSON.length > 0 || traits.givesText === false)
  if (repeatsFields || holdsReactive(value)) return undefined
  try {
    // An invalid date is null in JSON.
    const json: unknown = toJSON.call(value)
    const prefersText = json == null || (isObject(json) && isNumberType(value))
    const described = prefersText && hasText ? String(value) : (json ?? undefined)
    traits.givesText ??= !isObject(described)
    return isObject(described) && !traits.hasPrivateFields ? undefined : described
  } catch {
    return undefined
  }
}

/** It converts itself to a number, or is one of BSON's, and its fields are digits or bytes. */
function isNumberType(value: Fields): boolean {
  const converts = value.valueOf !== Object.prototype.valueOf || 'toNumber' in value
  const isDigits = (field: unknown): boolean =>
    ['number', 'bigint', 'boolean'].includes(typeof field) || ArrayBuffer.isView(field)
  return (converts || '_bsontype' in value) && ownValues(value).every(isDigits)
}

/** Whether a method of an instance may read a signal or ref, and so subscribe the app's effect. */
export function maySubscribe(value: object): boolean {
  const prototype: object | null = Object.getPrototypeOf(value)
  return (!!prototype && traitsOf(prototype).isReactive) || holdsReactive(value)
}

function holdsReactive(value: object): boolean {
  return ownValues(value).some(isReactive)
}

function ownValues(value: object): unknown[] {
  return Object.keys(value).map((key) => Object.getOwnPropertyDescriptor(value, key)?.value)
}

/** Libraries ship minified, or give their instances a prototype that names no class. */
function knownName(value: Fields, className: string, tag: string): string {
  if (hasOwn(value, '$d')) return 'dayjs'
  if (hasOwn(value, '_isAMomentObject')) return 'moment'
  if (hasOwn(value, 'isLuxonDateTime')) return 'DateTime'
  if (className === 'Object' && 'toFraction' in value) return 'Fraction'
  if (className !== 'Object' && className.length > 2) return className
  if (tag !== 'Object') return tag
  return (hasOwn(value, 'constructor') && value.constructor?.name) || className
}

/**
 * The shape of an instance that has a text, such as a date or a decimal. Those fill caches as they
 * are used, which is no change. So the fields are read again only
 * once the text changes, or a field that already had a value.
 */
function readableShape(value: Fields, surface: Omit<ReadableShape, 'content'>): Shape {
  const last = lastShapes.get(value)
  if (last && last.text === surface.text && hasKept(value, last.content)) return last
  const content: Fields = {}
  for (const key of Object.keys(value))
    if (key !== 'constructor') writeField(content, key, withoutCaches(readField(value, key)))
  const shape = { ...surface, content }
  lastShapes.set(value, shape)
  return shape
}

function hasKept(value: Fields, fields: Fields): boolean {
  return Object.keys(fields).every(
    (key) => fields[key] == null || Object.is(fields[key], withoutCaches(readField(value, key))),
  )
}

/** A helper that holds functions or caches, such as a date's locale, keeps its simple fields. */
function withoutCaches(field: unknown): unknown {
  if (!isObject(field) || field instanceof Opaque) return field
  let copy = helperCopies.get(field)
  if (copy) return copy
  const name: unknown = Object.getPrototypeOf(field)?.constructor?.name
  const isInstance =
    Object.prototype.toString.call(field) === '[object Object]' && name !== 'Object'
  if (!isInstance || typeof name !== 'string' || 'toJSON' in field) return field

  const content: Fields = {}
  let isHelper = false
  for (const key of Object.keys(field)) {
    const inner = readField(field, key)
    if (typeof inner === 'function' || /cache/i.test(key)) isHelper = true
    else if (inner != null && !isObject(inner)) writeField(content, key, inner)
  }
  if (!isHelper) return field
  helperCopies.set(field, (copy = withShape({ kind: 'object', name, content })))
  return copy
}
