// Redux DevTools gives a store its past as JSON, which cannot hold a function, a Date or a Map, and
// the store merges that into its state, which cannot remove a key:
//
//   Zustand   state = Object.assign({}, state, JSON.parse(message.state))
//   Valtio    Object.assign(proxy, JSON.parse(message.state))
//
// Both happen within the listener. So while it runs, those very calls are answered with the app's
// own values. Any other call, and any later one, gets the built-in function.

import { isFields } from '../../core/values/expect.ts'
import { type Fields, isObject } from '../../core/values/fields.ts'

export interface Delivery {
  value: unknown
  /** The text that stands for the value. Undefined if the store has the value already. */
  text: string | undefined
  /** The state that the store has now. Undefined if the value is no state, and is to be merged. */
  store?: {
    state: unknown
    /** The result of merging the value, or its part under `key` on a shared connection. */
    merge(old: unknown, next: unknown, key: string | undefined): unknown
    /** Assigns the value to an object, which may be a store that is changed in place. */
    overwrite(target: object): void
  }
}

/** Runs a listener, and tells whether it took the value itself. */
export function handOver({ value, text, store }: Delivery, runListener: () => void): boolean {
  const { parse, stringify } = JSON
  const { assign } = Object
  let step: 'parse' | 'merge' | 'done' = text === undefined ? 'merge' : 'parse'
  const keyOf = (part: unknown): string | undefined =>
    isObject(part) && isFields(value)
      ? Object.keys(value).find((key) => value[key] === part)
      : undefined

  const ownParse: typeof parse = (source, reviver) => {
    if (step !== 'parse' || source !== text) return parse(source, reviver)
    step = 'merge'
    return value
  }

  // Stores that share a connection ignore a state with the same JSON as their own, though a Map in
  // it may differ. A trailing space leaves the JSON valid.
  const ownStringify = (...args: Parameters<typeof stringify>): string => {
    const json = stringify(...args)
    const key = step === 'merge' ? keyOf(args[0]) : undefined
    const differs = key !== undefined && (store?.state as Fields | undefined)?.[key] !== args[0]
    return store && differs ? `${json} ` : json
  }

  const ownAssign = (target: object, ...sources: unknown[]): unknown => {
    if (step !== 'merge' || !store) return assign(target, ...sources)
    step = 'done'
    const [first, second] = sources
    if (sources.length === 1 && first === value && isObject(value)) {
      store.overwrite(target)
      return target
    }
    const isMergeIntoNew = sources.length === 2 && Reflect.ownKeys(target).length === 0
    const key = second === value ? undefined : keyOf(second)
    if (!isMergeIntoNew || (second !== value && key === undefined))
      return assign(target, ...sources)
    return store.merge(first, second, key)
  }

  // `Reflect.set` does not throw where the built-ins are frozen. The text then has to do.
  Reflect.set(JSON, 'parse', ownParse)
  Reflect.set(JSON, 'stringify', ownStringify)
  Reflect.set(Object, 'assign', ownAssign)
  try {
    runListener()
  } finally {
    Reflect.set(JSON, 'parse', parse)
    Reflect.set(JSON, 'stringify', stringify)
    Reflect.set(Object, 'assign', assign)
  }
  const wasParsed = step !== 'parse'
  step = 'done'
  return wasParsed
}
