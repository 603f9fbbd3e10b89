// An action is copied before its reducer runs, which may mutate it. Of a large one a few rows are
// enough to show a reducer that writes to each.

import { contentsOf, membersOf } from '../../core/values/contents.ts'
import { isObject } from '../../core/values/fields.ts'

const SAMPLED_ROWS = 16
const SAMPLED_INNER_ROWS = 2
const LEAST_ROWS = 8
const MOST_PROBES = 100
/** A size is only guessed, so it has to be this many times the limit. */
const MARGIN = 2

type IsNew = (value: unknown) => boolean

/**
 * Some members of a container that holds more than `limit` new objects, or of a table within such a
 * sample. Undefined for any other.
 */
export function sampleOf(
  members: unknown[],
  limit: number,
  isInSample: boolean,
  isNew: IsNew,
): unknown[] | undefined {
  const isTooWide = members.length > limit
  if (!(isTooWide || isTable(members)) || !isNew(members[0])) return undefined
  if (isInSample) return spreadOver(members, SAMPLED_INNER_ROWS)
  const isTooLarge = isTooWide || guessSize(members, isNew) > MARGIN * limit
  return isTooLarge ? spreadOver(members, SAMPLED_ROWS) : undefined
}

function isTable(members: unknown[]): boolean {
  return members.length >= LEAST_ROWS && members.every(isObject)
}

function spreadOver(members: unknown[], count: number): unknown[] {
  const step = Math.ceil(members.length / count)
  return Array.from({ length: Math.ceil(members.length / step) }, (_, at) => members[at * step])
}

/** About how many new objects some values are or hold. A table goes by its first and last row. */
function guessSize(values: unknown[], isNew: IsNew, seen = new Set<object>()): number {
  const sizeOf = (value: unknown): number => {
    if (!isObject(value) || seen.has(value) || !isNew(value)) return 0
    const contents = seen.add(value).size <= MOST_PROBES ? contentsOf(value) : undefined
    return 1 + (contents ? guessSize(membersOf(contents), isNew, seen) : 0)
  }
  if (!isTable(values)) return values.reduce<number>((sum, value) => sum + sizeOf(value), 0)
  return values.length * Math.min(sizeOf(values[0]), sizeOf(values[values.length - 1]))
}
