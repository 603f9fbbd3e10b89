import { writeJsan } from '../../core/files/redux-devtools/write-jsan.ts'
import { hasOwn, isObject } from '../../core/values/fields.ts'
import { isPlainObject, shapeOf } from '../../core/values/shape.ts'
import type { RetraceOptions } from '../options.ts'

/**
 * A state as the text that a `connect` subscriber expects, for those that `handOver` does not
 * reach. Most merge it into their store, so a field that JSON would spoil is left out.
 */
export function stateText(
  state: unknown,
  { serialize }: RetraceOptions,
): { text: string; leftOut: string[] } {
  if (serialize)
    return { text: writeJsan(state, { references: false, limit: Infinity }), leftOut: [] }
  if (survivesJson(state, state)) return { text: JSON.stringify(state) ?? 'null', leftOut: [] }
  // No part of such a state is of use, so the text is one that cannot be parsed.
  if (!isPlainObject(state)) return { text: 'This state is not JSON.', leftOut: ['the state'] }
  const kept = Object.entries(state).filter(
    ([, value]) => typeof value === 'function' || survivesJson(value, state),
  )
  const json = Object.fromEntries(kept)
  const leftOut = Object.keys(state).filter((key) => !hasOwn(json, key))
  return { text: JSON.stringify(json), leftOut: leftOut.map((key) => `"${key}"`) }
}

/** The functions of the state itself do not count: a store that merges keeps them. */
function survivesJson(root: unknown, state: unknown): boolean {
  try {
    JSON.stringify(root, function (this: Record<string, unknown>, key, json: unknown) {
      const value = this[key]
      if (typeof value === 'function' && this !== state) throw new TypeError('a method')
      if (!isObject(value)) return json
      const { kind, name } = shapeOf(value)
      if (name || (kind !== 'object' && kind !== 'array')) throw new TypeError('not plain')
      return json
    })
    return true
  } catch {
    return false
  }
}
