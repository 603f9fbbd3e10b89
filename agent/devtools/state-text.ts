import { writeJsan } from '../../core/files/redux-devtools/write-jsan.ts'
import { isFields } from '../../core/values/expect.ts'
import { isObject } from '../../core/values/fields.ts'
import { shapeOf } from '../../core/values/shape.ts'
import { hint } from '../host.ts'
import type { RetraceOptions } from '../options.ts'

/**
 * A state as the text that a `connect` subscriber expects. Most read it with `JSON.parse` and merge
 * it into their store, so a field that JSON would spoil is left out, and keeps its present value.
 */
export function stateText(state: unknown, { serialize }: RetraceOptions): string {
  if (serialize) return writeJsan(state, { references: false, limit: Infinity })
  if (!isFields(state)) return JSON.stringify(state ?? null)
  const fields = Object.entries(state).filter(([key, value]) => {
    if (survivesJson(value)) return true
    hint(`a jump leaves "${key}" as it is, because this store takes its state back as JSON.`)
    return false
  })
  return JSON.stringify(Object.fromEntries(fields))
}

function survivesJson(root: unknown): boolean {
  try {
    JSON.stringify(root, function (this: Record<string, unknown>, key, json: unknown) {
      const value = this[key]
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
