import { isAlike } from '../../core/values/equal.ts'
import { defineField, type Fields, hasOwn } from '../../core/values/fields.ts'
import { MISSING, type Path } from '../../core/values/path.ts'
import { isPlainObject } from '../../core/values/shape.ts'
import { Likeness } from '../history/likeness.ts'

export interface RecordedChange {
  before: unknown
  after: unknown
  /** For states from a recording: makes a value of `after` one that the app can be given. */
  own?: ((value: unknown) => unknown) | undefined
  /** Another state that is merely equal to `before` keeps all that the change did not touch. */
  isByKey: boolean
  /** Called where the change does not fit. Unless it throws, the recorded value is taken. */
  onConflict(path: Path): void
}

/** Stops the walk in a cycle. */
const MAX_DEPTH = 32

/**
 * Makes a recorded change in another state, key by key. Each value that the change touched has to
 * start out as it did then: nothing tells what the change would have been on another list.
 */
export function carryOver(
  change: RecordedChange,
  state: unknown,
): { state: unknown; isMerged: boolean } {
  const likeness = new Likeness()
  const { own = (value) => value } = change
  const carry = (before: unknown, after: unknown, current: unknown, path: Path): unknown => {
    if (Object.is(before, after)) return current
    const fits = likeness.compare(before, current)
    // The app's own state is best taken whole, with all that it shares.
    if (fits && !change.own && (before === current || !change.isByKey)) return after
    const arePlain = isPlainObject(before) && isPlainObject(after) && isPlainObject(current)
    if (!arePlain || path.length > MAX_DEPTH) {
      if (isAlike(before, after) || (!fits && likeness.compare(after, current, true)))
        return current
      if (!fits) change.onConflict(path)
      return after === MISSING ? after : own(after)
    }

    const result = { ...current }
    for (const key of new Set([...Object.keys(after), ...Object.keys(before)])) {
      const field = (it: Fields): unknown => (hasOwn(it, key) ? it[key] : MISSING)
      const value = carry(field(before), field(after), field(current), [...path, key])
      if (value === MISSING) delete result[key]
      else defineField(result, key, value)
    }
    return Object.isFrozen(current) ? Object.freeze(result) : result
  }
  const result = carry(change.before, change.after, state, [])
  return { state: result, isMerged: !likeness.compare(change.before, state) }
}
