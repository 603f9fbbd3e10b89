// A chart's series or a capped log drops items at one end, and gains some at the other:
//
//   before  [a, b, c, d]
//   after   [b, c, d, e]
//   slide   three items, from position 1 to position 0

import type { Middle } from './middle.ts'

export interface Slide {
  from: number
  to: number
  length: number
}

/** A shorter list is quickly matched in any way. */
const LEAST_LENGTH = 32
/** Where values repeat, the first item of one list has many places in the other. */
const MOST_TRIES = 16

/** Undefined unless all that is left of the old items lies in one piece, and is most of the new ones. */
export function slideOf(
  before: readonly unknown[],
  after: readonly unknown[],
  { start, oldEnd, newEnd }: Middle,
): Slide | undefined {
  const least = Math.max(LEAST_LENGTH, ((Math.max(oldEnd, newEnd) - start) * 3) / 4)
  const dropped = startOfOverlap(before, oldEnd, after, newEnd, start, least)
  if (dropped !== undefined) return { from: dropped, to: start, length: oldEnd - dropped }
  const added = startOfOverlap(after, newEnd, before, oldEnd, start, least)
  return added === undefined ? undefined : { from: start, to: added, length: newEnd - added }
}

/** The position after `start` from which one list ends with what the other has from `start` on. */
function startOfOverlap(
  one: readonly unknown[],
  end: number,
  other: readonly unknown[],
  otherEnd: number,
  start: number,
  leastLength: number,
): number | undefined {
  const first = other[start]
  let tries = 0
  for (let at = Math.max(start + 1, start + end - otherEnd); at <= end - leastLength; at++) {
    if (one[at] !== first) continue
    let length = 0
    while (at + length < end && Object.is(one[at + length], other[start + length])) length++
    if (at + length === end) return at
    if (++tries === MOST_TRIES) break
  }
  return undefined
}
