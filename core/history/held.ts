import { isAlike } from '../values/equal.ts'
import { isObject } from '../values/fields.ts'
import { followReference } from '../values/reference.ts'
import { isPlainObject } from '../values/shape.ts'
import type { Action, Entry } from './entry.ts'

const MAX_DEPTH = 8

/**
 * An entry's action for another state than the recorded one. A reducer may look for a row by
 * identity, so where that state has the like of a held object in its place, the action holds that.
 */
export function actionOn(state: unknown, { action, held }: Entry): Action {
  const own = new Map<unknown, unknown>()
  for (const { value, path } of held ?? []) {
    const there = followReference(state, path)
    if (there !== value && isAlike(there, value)) own.set(value, there)
  }
  const replaced = (value: unknown, depth: number): unknown => {
    if (own.has(value)) return own.get(value)
    if (!isObject(value) || depth > MAX_DEPTH) return value
    if (!Array.isArray(value) && !isPlainObject(value)) return value
    own.set(value, value)
    const before = Object.entries(value)
    const after = before.map(([key, child]) => [key, replaced(child, depth + 1)] as const)
    if (after.every(([, child], at) => Object.is(child, before[at]![1]))) return value
    const fields = Object.fromEntries(after)
    const copy = Array.isArray(value) ? Object.assign(value.slice(), fields) : fields
    own.set(value, copy)
    return copy
  }
  return own.size > 0 ? (replaced(action, 0) as Action) : action
}
