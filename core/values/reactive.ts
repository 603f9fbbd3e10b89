// An effect that dispatches subscribes to all that is read before it ends, by Retrace too. These
// functions read reactive values without that.

import { type Fields, isObject } from './fields.ts'

/** The object behind a Vue proxy; any other object is itself. */
export function rawOf<T extends object>(value: T): T {
  const raw = (value as Fields).__v_raw
  // The second test is for proxies that answer every key. `readonly` wraps another proxy.
  const isProxy = isObject(raw) && typeof (value as Fields).__v_isReadonly === 'boolean'
  return isProxy ? rawOf(raw as T) : value
}

export interface Cell {
  name: string
  /** Undefined for a computed value, which only the app's code could bring up to date. */
  content: Fields | undefined
}

/** A Vue ref or a Preact signal, without the list of its subscribers. */
export function cellOf(value: Fields): Cell | undefined {
  if (value.__v_isRef === true) {
    return '_rawValue' in value
      ? { name: 'Ref', content: { value: value._rawValue } }
      : { name: 'computed ref', content: undefined }
  }
  if (value.brand !== Symbol.for('preact-signals')) return undefined
  // Computed extends Signal, which is the class that has `peek`.
  return Object.getOwnPropertyDescriptor(Object.getPrototypeOf(value), 'peek')
    ? { name: 'Signal', content: { value: (value.peek as () => unknown)() } }
    : { name: 'computed signal', content: undefined }
}

export function isReactive(value: unknown): boolean {
  return isObject(value) && (rawOf(value) !== value || !!cellOf(value as Fields))
}
