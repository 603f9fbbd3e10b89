import { traitsOf } from '../../core/values/classes.ts'

/** An assignment to a private field, or a call that changes the collection in one. */
const WRITES_PRIVATE =
  /\.#[\w$]+\s*(\+\+|--|[-+*/|&?]{0,2}=[^=]|\.(push|pop|shift|unshift|splice|set|add|delete|clear)\()|(\+\+|--)this\.#|__private(Set|Wrapper)\(|class_?private_?field_?(set|update)/i

const known = new WeakMap<object, boolean>()

/** Whether an instance has a method that changes a private field, which no audit can see. */
export function canChangeUnseen(value: object): boolean {
  try {
    const prototype: object | null = Object.getPrototypeOf(value)
    if (!prototype || !traitsOf(prototype).hasPrivateFields) return false
    if (!known.has(prototype))
      known.set(prototype, !isBuiltIn(prototype) && writesPrivate(prototype))
    return known.get(prototype)!
  } catch {
    // A proxy refused to be read.
    return false
  }
}

/** Node writes URL, Request and others in JavaScript, and what matters of them is recorded. */
function isBuiltIn({ constructor }: object): boolean {
  return Reflect.get(globalThis, constructor?.name) === constructor
}

function writesPrivate(prototype: object | null): boolean {
  if (!prototype) return false
  const members = Object.entries(Object.getOwnPropertyDescriptors(prototype))
  const writes = (method: unknown): boolean =>
    typeof method === 'function' && WRITES_PRIVATE.test(Function.prototype.toString.call(method))
  return (
    members.some(([name, { value, set }]) => name !== 'constructor' && writes(value ?? set)) ||
    writesPrivate(Object.getPrototypeOf(prototype))
  )
}
