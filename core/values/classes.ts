/** What a class's source tells of its instances. */
export interface ClassTraits {
  hasPrivateFields: boolean
  /** Without the `#`. Empty once a compiler has rewritten them. */
  privateNames: string[]
  /** A private field holds a signal or ref, so a method that reads it would subscribe. */
  isReactive: boolean
  /** Whether `toJSON` gives one readable value. Unknown until it has been called once. */
  givesText?: boolean
}

const PRIVATE_NAME = /\.#[\w$]+/g
/** The helpers that esbuild, Babel, SWC and TypeScript put in the place of `this.#x`. */
const COMPILED_PRIVATE = /__private[A-Z]|class_?private_?field/i
/** Private fields as they were written before the language had them: `balances.get(this)`. */
const IN_WEAK_MAP = /\.get\(this\)/
const REACTIVE_FIELD = /#[\w$]+ ?=[^;\n]{0,80}(signal|ref|reactive|computed|observable|state)\)?\(/i

const known = new WeakMap<object, ClassTraits>()

export function traitsOf(prototype: object): ClassTraits {
  let traits = known.get(prototype)
  if (!traits) {
    const source = sourceOf(prototype)
    const privateNames = [...new Set(source.match(PRIVATE_NAME))].map((name) => name.slice(2))
    traits = {
      hasPrivateFields:
        privateNames.length > 0 || COMPILED_PRIVATE.test(source) || IN_WEAK_MAP.test(source),
      privateNames,
      isReactive: REACTIVE_FIELD.test(source),
    }
    known.set(prototype, traits)
  }
  return traits
}

/** Of the class and of those that it extends. */
function sourceOf(prototype: object | null): string {
  if (!prototype) return ''
  const Class: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value
  const own = typeof Class === 'function' ? Function.prototype.toString.call(Class) : ''
  return own + sourceOf(Object.getPrototypeOf(prototype))
}
