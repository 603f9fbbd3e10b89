import { type Fields, readField, writeField } from './fields.ts'
import { Opaque, unreadable } from './opaque.ts'

/** `name` is the class name; a plain object, array, Map or Set has none. */
export type ContainerShape = { name?: string } & (
  | { kind: 'object'; content: Fields }
  | { kind: 'array'; content: unknown[] }
  | { kind: 'map'; content: Map<unknown, unknown> }
  | { kind: 'set'; content: Set<unknown> }
)

export type Shape =
  | ContainerShape
  | { kind: 'error'; name: string; content: Fields }
  | { kind: 'date'; name?: string; content: Date }
  | { kind: 'regexp'; name?: string; content: RegExp }
  | { kind: 'binary'; name: string; content: Uint8Array }
  | { kind: 'opaque'; name?: string; content: Opaque }

export const NULL_PROTOTYPE = 'Object: null prototype'

/** The fields that an Error keeps out of `Object.keys`. */
export const hiddenErrorFields = ['name', 'message', 'stack', 'cause', 'errors']

export function isContainer(shape: Shape): shape is ContainerShape {
  const { kind } = shape
  return kind === 'object' || kind === 'array' || kind === 'map' || kind === 'set'
}

/**
 * Tells what an object, function or symbol is and opens it, one level deep. Everything that looks
 * into values goes through here, so the app's own value and its decoded copy have the same shape.
 * It never throws.
 */
export function shapeOf(value: object | symbol): Shape {
  try {
    if (typeof value === 'symbol') return opaque('symbol', String(value))
    if (typeof value === 'function') return opaque('function', `function ${value.name}`.trim())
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
    return instanceShape(value as Fields, prototype.constructor?.name || 'anonymous class')
  } catch (error) {
    return { kind: 'opaque', content: unreadable(error) }
  }
}

function opaque(type: Opaque['type'], label: string): Shape {
  return { kind: 'opaque', content: new Opaque(type, label) }
}

function reactElement({ type }: Fields): Shape {
  const name = typeof type === 'string' ? type : (type as Fields | undefined)?.name
  return opaque('summary', `React element <${String(name ?? '')}>`)
}

function instanceShape(value: Fields, className: string): Shape {
  if (value instanceof Opaque) return { kind: 'opaque', content: value }
  if (value['@@__IMMUTABLE_RECORD__@@'] || value['@@__IMMUTABLE_ITERABLE__@@']) {
    return immutableShape(value)
  }
  const tag = Object.prototype.toString.call(value).slice(8, -1)
  const name = className === tag ? undefined : className
  if (/^(Array|Map|Set|Date|RegExp)$/.test(tag)) {
    return { kind: tag.toLowerCase(), name, content: value } as Shape
  }
  if (ArrayBuffer.isView(value)) {
    const content = new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    return { kind: 'binary', name: tag, content }
  }
  if (tag === 'ArrayBuffer') {
    return { kind: 'binary', name: tag, content: new Uint8Array(value as unknown as ArrayBuffer) }
  }
  if (tag === 'Error' || value instanceof Error) return errorShape(value, className)
  if (typeof value.nodeType === 'number' && typeof value.nodeName === 'string') {
    const id = typeof value.id === 'string' && value.id ? `#${value.id}` : ''
    return opaque('summary', `${className} <${value.nodeName.toLowerCase()}${id}>`)
  }
  if (typeof value.preventDefault === 'function') {
    return opaque('summary', `${className} ${String(value.type)}`)
  }
  if (/^(Promise|Weak\w+|Window|global)$/.test(tag)) return opaque('summary', tag)
  return classShape(value, className, tag)
}

function classShape(value: Fields, className: string, tag: string): Shape {
  // These libraries' fields are internals, and their class names are minified.
  const dateLibrary =
    (value.$d && 'dayjs') ||
    (value._isAMomentObject && 'moment') ||
    (value.isLuxonDateTime && 'DateTime')
  if (!dateLibrary && Object.keys(value).length > 0) {
    return { kind: 'object', name: className, content: value }
  }
  // With no visible field, only the object itself can tell its value: a URL, a private field.
  const told: unknown =
    typeof value.toJSON === 'function'
      ? value.toJSON()
      : value.toString === Object.prototype.toString || String(value)
  if (typeof told === 'object' && told)
    return { kind: 'object', name: className, content: told as Fields }
  if (told !== true && told !== `[object ${tag}]`) {
    return opaque('summary', `${String(dateLibrary || className)} ${String(told)}`)
  }
  return tag === 'Object'
    ? { kind: 'object', name: className, content: value }
    : opaque('summary', className)
}

function errorShape(error: object, name: string): Shape {
  const content: Fields = {}
  for (const key of [...hiddenErrorFields.filter((key) => key in error), ...Object.keys(error)]) {
    writeField(content, key, readField(error, key))
  }
  return { kind: 'error', name, content }
}

/** Immutable.js collections open as the built-in collection that is closest. */
function immutableShape(value: Fields): Shape {
  const is = (trait: string): unknown => value[`@@__IMMUTABLE_${trait}__@@`]
  const items = value as unknown as Iterable<[string, unknown]>
  if (is('RECORD')) {
    return { kind: 'object', name: 'Immutable.Record', content: Object.fromEntries(items) }
  }
  // Walking a lazy sequence would run the app's callbacks, maybe without end.
  if (is('SEQ')) return opaque('summary', 'Immutable.Seq')
  if (is('INDEXED')) {
    return {
      kind: 'array',
      name: is('STACK') ? 'Immutable.Stack' : 'Immutable.List',
      content: [...items],
    }
  }
  const family = is('ORDERED') ? 'Immutable.Ordered' : 'Immutable.'
  return is('KEYED')
    ? { kind: 'map', name: `${family}Map`, content: new Map(items) }
    : { kind: 'set', name: `${family}Set`, content: new Set(items) }
}
