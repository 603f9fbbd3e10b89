import type { Action } from '../../core/history/entry.ts'
import type { Reducer } from '../../core/history/rerun.ts'
import { exactPatch } from '../../core/patch/make-patch.ts'
import { contentsOf } from '../../core/values/contents.ts'
import { defineField, isObject } from '../../core/values/fields.ts'
import { findPlaceholder } from '../../core/values/placeholder.ts'
import { Refusal } from './refusal.ts'

const MAX_DEPTH = 8

/**
 * Runs an action from a recording that has a stand-in somewhere, as RTK Query's have for the
 * Request in their `meta`. Most reducers never look there. Gives nothing if this one reads such a
 * field, or puts it in the state.
 */
export function reduceWithStandIns(
  reducer: Reducer,
  state: unknown,
  action: Action,
): { state: unknown } | undefined {
  let wasRead = false
  const trip = (): never => {
    wasRead = true
    throw new Error('This value was not recorded.')
  }
  try {
    const result = reducer(state, withTraps(action, trip, 0) as Action)
    // Looking through what is new in the result reads any trap that got there.
    for (const { value } of exactPatch(state, result, {}).set) findPlaceholder(value)
    return wasRead ? undefined : { state: result }
  } catch (error) {
    if (wasRead && !(error instanceof Refusal)) return undefined
    throw error
  }
}

/**
 * A copy in which each field that leads to a stand-in is a getter. Undefined if it is not plain.
 */
function withTraps(value: unknown, trip: () => never, depth: number): object | undefined {
  const contents = isObject(value) && depth < MAX_DEPTH ? contentsOf(value) : undefined
  const isPlain = contents?.kind === 'object' || contents?.kind === 'array'
  if (!isPlain || contents.name !== undefined) return undefined
  const copy = contents.kind === 'array' ? [] : {}
  for (const [key, child] of Object.entries(value as object)) {
    const hasPlaceholder = findPlaceholder(child) !== undefined
    const trapped = hasPlaceholder ? withTraps(child, trip, depth + 1) : undefined
    if (hasPlaceholder && !trapped)
      Object.defineProperty(copy, key, { enumerable: true, get: trip })
    else defineField(copy, key, trapped ?? child)
  }
  return copy
}
