import { isObject } from '../values/fields.ts'
import { rawOf } from '../values/reactive.ts'
import type { Middle } from './middle.ts'

const MIN_ITEMS = 32
const SAMPLES = 16

/** Whether a value is a list that is long enough for `findSourceList`. It reads no item. */
export function mayHaveSourceList(value: object): boolean {
  try {
    return Array.isArray(value) && rawOf(value).length >= MIN_ITEMS
  } catch {
    // A proxy refused to be read.
    return false
  }
}

/**
 * Finds the list from which a changed list takes its items, as a filtered view does. An edit of
 * that list is much shorter, and faster to make, than a reference for each item:
 *
 *   before  { all: [a, b, c, d], shown: [a] }
 *   after   { all: [a, b, c, d], shown: [a, b, d] }
 *   patch   set "shown" to what is left of `all` without c
 */
export function findSourceList(
  before: readonly unknown[],
  after: readonly unknown[],
  { start, newEnd }: Middle,
  containerOf: (value: object) => unknown,
): object | undefined {
  if (newEnd - start < MIN_ITEMS) return undefined
  const samples = Array.from(
    { length: SAMPLES },
    (_, n) => after[start + Math.floor(((newEnd - start) * n) / SAMPLES)],
  )
  const newcomer = samples.find((item) => isObject(item) && !before.includes(item))
  const sourceList = isObject(newcomer) ? containerOf(newcomer) : undefined
  if (!Array.isArray(sourceList)) return undefined
  // In a filtered list, each sample lies after the last.
  let position = 0
  for (const item of samples) {
    position = sourceList.indexOf(item, position)
    if (position < 0) position = sourceList.indexOf(item)
    if (position < 0) return undefined
  }
  return sourceList
}
