import { describePath } from '../../core/text/path.ts'
import { isAlike } from '../../core/values/equal.ts'
import { defineField, type Fields, hasOwn, isObject } from '../../core/values/fields.ts'
import { MISSING, type Path } from '../../core/values/path.ts'
import { shapeOf } from '../../core/values/shape.ts'

/**
 * Makes the change from `before` to `after` in `current`, key by key. A value that the change
 * touched must be in `current` what it was in `before`, or else `conflict` gives the error to throw:
 * nothing tells what the change would have been on another list or another number.
 */
export function carryOver(
  before: unknown,
  after: unknown,
  current: unknown,
  conflict: (where: string) => Error,
  path: Path = [],
): unknown {
  if (Object.is(before, current)) return after
  if (isAlike(before, after)) return current
  if (isAlike(before, current)) return after
  if (isAlike(after, current)) return current
  if (!isPlain(before) || !isPlain(after) || !isPlain(current) || path.length > MAX_DEPTH)
    throw conflict(describePath(path))

  const result = { ...current }
  for (const key of new Set([...Object.keys(after), ...Object.keys(before)])) {
    const [was, became, is] = [before, after, current].map((it) =>
      hasOwn(it, key) ? it[key] : MISSING,
    )
    if (Object.is(was, became)) continue
    const value = carryOver(was, became, is, conflict, [...path, key])
    if (value === MISSING) delete result[key]
    else defineField(result, key, value)
  }
  return Object.isFrozen(current) ? Object.freeze(result) : result
}

/** Stops the walk in a cycle. */
const MAX_DEPTH = 32

function isPlain(value: unknown): value is Fields {
  const shape = isObject(value) ? shapeOf(value) : undefined
  return shape?.kind === 'object' && shape.name === undefined
}
