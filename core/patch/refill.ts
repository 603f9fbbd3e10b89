// A response that comes again, as in polling, replaces each row of a table by a new object with the
// same id. So does a reducer that works out a chart's points anew. An edit for each row costs several
// times as much as writing the table whole, which is done unless it makes the record much longer.

import { type Contents, contentsOf, type ContentsReader, isSameList } from '../values/contents.ts'
import { isObject } from '../values/fields.ts'
import { hasClass } from '../values/shape.ts'
import { idOf } from './align.ts'
import { samplePositions } from './mostly-new.ts'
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
const MOST_COMPARED = 500

/** About how long the text of a wide container's edits would be. 0 unless each row has a new one in its place. */
export function editedLength(old: Contents, now: Contents, recorded: ContentsReader): number {
  const count = Math.min(old.values.length, now.values.length)
  if (count === 0 || old.values[0] === now.values[0]) return 0
  const pairs: [old: unknown, now: unknown][] = []
  for (const at of samplePositions(count)) {
    const isInPlace =
      old.keys?.[at] === now.keys?.[at] && idOf(old.values[at]) === idOf(now.values[at])
    if (!isInPlace || old.values[at] === now.values[at]) return 0
    pairs.push([old.values[at], now.values[at]])
  }
  const weight = now.values.length / pairs.length
  let length = 0
  for (const [oldValue, value] of pairs) {
    const oldValues = isObject(oldValue) && recorded(oldValue)?.values
    const values = oldValues && isObject(value) && contentsOf(value)?.values
    if (!oldValues || !values) length += VALUE_LENGTH + lengthOf(value)
    else
      for (let at = 0; at < values.length && pairs.length < MOST_COMPARED; at++)
        if (!Object.is(oldValues[at], values[at])) pairs.push([oldValues[at], values[at]])
  }
  return weight * length
}

/**
 * About how long the text of a wide container is, if samples find only new objects in it and within
 * them. Undefined if not, or if it would be longer than `most`.
 */
export function refilledLength(
  { values }: Contents,
  most: number,
  payload: Payload,
  isKnown: IsKnown,
): number | undefined {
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
      else length += weight * lengthOf(member)
      if (length > most) return undefined
    }
  }
  return length <= most ? length : undefined
}

function lengthOf(leaf: unknown): number {
  return typeof leaf === 'string' ? leaf.length : VALUE_LENGTH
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
