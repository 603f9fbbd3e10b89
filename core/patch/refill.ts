// A response that comes again, as in polling, replaces each row of a table by a new object with the
// same id. An edit for each row costs several times as much as writing the table whole.

import { type Contents, contentsOf, type ContentsReader, isSameList } from '../values/contents.ts'
import { isObject } from '../values/fields.ts'
import { hasClass } from '../values/shape.ts'
import { MIN_CHILDREN, samplePositions } from './mostly-new.ts'
import { MAX_PATCH_DEPTH } from './patch.ts'

/** The action that a patch is for. */
export interface Payload {
  /** How long the text may be, in all, of the tables that are set whole for it. */
  allowance(): number
  /** True for an object that it brings, and not for one of the old state that it points at. */
  has(value: object): boolean
}

type IsKnown = (value: object) => boolean

/** About how long a reference is, or a value that is no text. */
const VALUE_LENGTH = 8

/**
 * About how long the text of a wide container is, if samples find only new objects in it and within
 * them. Undefined if not, or if it and `spent` would exceed the allowance.
 */
export function refilledLength(
  { values }: Contents,
  spent: number,
  payload: Payload,
  isKnown: IsKnown,
): number | undefined {
  if (values.length < MIN_CHILDREN) return undefined
  const most = payload.allowance() - spent
  if (values.length * VALUE_LENGTH > most) return undefined
  const samples = samplePositions(values.length).map((at) => values[at])
  if (!samples.every(isObject)) return undefined
  const weight = values.length / samples.length
  const reached = new Set(samples)
  let length = 0
  for (const value of reached) {
    length += weight * VALUE_LENGTH
    if (payload.has(value)) continue
    if (isKnown(value)) return undefined
    const contents = contentsOf(value)
    for (const member of contents?.values.concat(contents.keys ?? []) ?? []) {
      if (isObject(member)) reached.add(member)
      else length += weight * (typeof member === 'string' ? member.length : VALUE_LENGTH)
      if (length > most) return undefined
    }
  }
  return length <= most ? length : undefined
}

/** Whether edits would have found only equal copies. It gives up after `steps` objects. */
export function isEqualCopy(
  old: Contents,
  now: Contents,
  steps: number,
  recorded: ContentsReader,
  isKnown: IsKnown,
): boolean {
  const agree = (old: Contents | undefined, now: Contents | undefined, depth: number): boolean => {
    if (!old || !now || !isSameForm(old, now) || steps-- <= 0 || depth > MAX_PATCH_DEPTH)
      return false
    return now.values.every((value, at) => {
      const oldValue = old.values[at]
      if (Object.is(oldValue, value)) return true
      if (!isObject(oldValue) || !isObject(value) || isKnown(value)) return false
      return agree(recorded(oldValue), contentsOf(value), depth + 1)
    })
  }
  return agree(old, now, 0)
}

/** An instance may differ in private fields. */
function isSameForm(old: Contents, now: Contents): boolean {
  if (hasClass(now) || old.kind !== now.kind || old.name !== now.name) return false
  return old.values.length === now.values.length && isSameList(old.keys, now.keys)
}
