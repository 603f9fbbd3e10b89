import { defineField, hasOwn } from './fields.ts'
import type { ReadableShape, Shape } from './shape-types.ts'

// A recording names a class but does not hold it. A decoded instance is a stand-in: it has the
// fields, and an empty class of that name.

export const NULL_PROTOTYPE = 'Object: null prototype'

const prototypes = new Map<string, object>()
const emptyClasses = new WeakSet<object>()
const givenShapes = new WeakMap<object, Shape>()

class Shaped {}

/** Makes an instance of a class open as `shape`, whatever it is. */
export function withShape(shape: Shape, instance: object = new Shaped()): object {
  givenShapes.set(instance, shape)
  return instance
}

export function givenShape(instance: object): Shape | undefined {
  return givenShapes.get(instance)
}

/** Makes a fresh built-in value an instance of an empty class that has the original's name. */
export function withClassName<T extends object>(value: T, name: string | undefined): T {
  if (name === undefined) return value
  if (name === NULL_PROTOTYPE && value.constructor === Object)
    return Object.setPrototypeOf(value, null)
  const Base = value.constructor as ObjectConstructor
  const key = `${Base.name} ${name}`
  let prototype = prototypes.get(key)
  if (!prototype) {
    prototype = Object.defineProperty(class extends Base {}, 'name', { value: name }).prototype
    prototypes.set(key, prototype)
    emptyClasses.add(prototype)
  }
  return Object.setPrototypeOf(value, prototype)
}

/** Has the fields of the original, and gives its text to `String` and `JSON.stringify`. */
export function readableStandIn(shape: ReadableShape): object {
  const { name, text, content } = shape
  const standIn = Object.setPrototypeOf(content, Object.getPrototypeOf(withClassName({}, name)))
  for (const method of text === undefined ? [] : ['toString', 'toJSON'])
    if (!hasOwn(standIn, method)) defineField(standIn, method, () => text, false)
  return withShape(shape, standIn)
}

/** Whether a value has its class's name but none of its methods. */
export function isStandIn(value: object): boolean {
  return emptyClasses.has(Object.getPrototypeOf(value))
}
