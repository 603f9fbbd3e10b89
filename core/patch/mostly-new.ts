import type { Contents } from '../values/contents.ts'
import { isObject } from '../values/fields.ts'
import { idOf } from './align.ts'

export const MIN_CHILDREN = 300
const SAMPLES = 16
/** A share of the length, by which the samples do not all fall in one column of a flat grid. */
const STRIDE = 0.618034
const SAMPLED_SHARES = Array.from({ length: SAMPLES }, (_, n) => (n * STRIDE) % 1)

/**
 * Whether samples find nothing of the old container in a wide one, as after a load. It is then shorter
 * to write whole, and much faster. Children go by key, and a list's items by `id` or by value.
 */
export function isMostlyNew(old: Contents, now: Contents): boolean {
  const { length } = now.values
  if (length < MIN_CHILDREN) return false
  if (old.values.length * SAMPLES < length) return true
  // Most edits leave the first child where it is, and that is one of the samples.
  if (nameAt(old, 0) === nameAt(now, 0)) return false
  const samples = new Set(samplePositions(length).map((at) => nameAt(now, at)))
  if (samples.has(undefined)) return false
  for (let at = 0; at < old.values.length; at++) if (samples.has(nameAt(old, at))) return false
  return true
}

/** Whether so few children are left of a wide container that naming those that went would be longer. */
export function isMostlyGone(old: Contents, now: Contents): boolean {
  return old.values.length >= MIN_CHILDREN && now.values.length * SAMPLES < old.values.length
}

export function samplePositions(length: number): number[] {
  return SAMPLED_SHARES.map((share) => Math.floor(share * length))
}

function nameAt({ keys, values }: Contents, position: number): unknown {
  if (keys) return keys[position]
  const item = values[position]
  return isObject(item) ? idOf(item) : item
}
