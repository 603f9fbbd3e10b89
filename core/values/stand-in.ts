import { NULL_PROTOTYPE } from './shape.ts'

const prototypes = new Map<string, object>()
const emptyClasses = new WeakSet<object>()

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

/** Whether a value has its class's name but none of its methods. */
export function isStandIn(value: object): boolean {
  return emptyClasses.has(Object.getPrototypeOf(value))
}
