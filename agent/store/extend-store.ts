import type { Store } from './recorded-store.ts'

/**
 * A store with some members replaced or added. A spread would lose what the store inherits, and
 * would freeze its getters and the fields that an enhancer sets later.
 */
export function extendStore<Members extends object>(
  store: Store,
  members: Members,
): Store & Members {
  const extended = Object.create(store) as Store & Members
  for (const key of Reflect.ownKeys(store)) {
    const { enumerable, value } = Object.getOwnPropertyDescriptor(store, key)!
    const forwarded: PropertyDescriptor = {
      get: () => Reflect.get(store, key),
      set: (next) => Reflect.set(store, key, next),
    }
    const field = typeof value === 'function' ? { value, writable: true } : forwarded
    Object.defineProperty(extended, key, { ...field, enumerable, configurable: true })
  }
  return Object.defineProperties(extended, Object.getOwnPropertyDescriptors(members))
}
