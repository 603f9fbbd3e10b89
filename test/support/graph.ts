/**
 * A value as text that tells its whole shape: classes, key order, symbol keys, what is frozen, and
 * which places hold one object. It shares no code with Retrace. `asRecorded` leaves out what a
 * recording does not hold.
 */
export function graphOf(root: unknown, { asRecorded = false } = {}): string {
  const numbers = new Map<unknown, number>()
  const text = (value: any): string => {
    if (typeof value !== 'object' || value === null)
      return typeof value === 'string' ? JSON.stringify(value) : String(value)
    if (numbers.has(value)) return `<${numbers.get(value)}>`
    numbers.set(value, numbers.size)
    const frozen = !asRecorded && Object.isFrozen(value) ? 'frozen ' : ''
    const name = Object.getPrototypeOf(value)?.constructor.name
    const keys = asRecorded ? Object.keys(value) : Reflect.ownKeys(value)
    const parts =
      value instanceof Date
        ? [String(+value)]
        : value instanceof Map
          ? [...value].map(([key, child]) => `${text(key)} => ${text(child)}`)
          : value instanceof Set
            ? [...value].map(text)
            : keys.map((key) => `${String(key)}: ${text(value[key])}`)
    return `${frozen}${name}#${numbers.get(value)} { ${parts.join(', ')} }`
  }
  return text(root)
}

/** A deep copy with the same shape. A frozen empty list, as reducers keep in a constant, is shared. */
export function cloneGraph<T>(root: T): T {
  const copies = new Map<unknown, any>()
  const clone = (value: any): any => {
    if (typeof value !== 'object' || value === null) return value
    if (copies.has(value)) return copies.get(value)
    if (Object.isFrozen(value) && value.length === 0) return value
    const copy = [Map, Set, Array].some((Class) => value instanceof Class)
      ? new value.constructor()
      : value instanceof Date
        ? new Date(+value)
        : Object.create(Object.getPrototypeOf(value))
    copies.set(value, copy)
    if (value instanceof Map) for (const [key, child] of value) copy.set(clone(key), clone(child))
    if (value instanceof Set) for (const member of value) copy.add(clone(member))
    for (const key of Reflect.ownKeys(value)) copy[key] = clone(value[key])
    return Object.isFrozen(value) ? Object.freeze(copy) : copy
  }
  return clone(root)
}
