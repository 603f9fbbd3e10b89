import { middleOf } from '../patch/middle.ts'
import { isEqual } from '../values/equal.ts'
import { isObject, isSparse } from '../values/fields.ts'
import { childrenOf } from '../values/path.ts'
import { isContainer, type Shape, shapeOf } from '../values/shape.ts'
import { NEW } from '../values/splice.ts'
import { idOf, labelRows } from './row-labels.ts'
import { commonSubsequence, positionsOf } from './subsequence.ts'

/** Which old row each row of a list is. Rows outside the stretch that it covers are untouched. */
export interface RowMatch {
  start: number
  oldEnd: number
  /** For each new row from `start` on: its old position, or `NEW`. */
  sources: number[]
  /** The old positions of the fewest rows whose moves give the new order. */
  moved: Set<number>
}

/** Among how many neighbours an edited row is looked for. */
const MAX_CANDIDATES = 20

export function itemsOf(shape: Shape): unknown[] | undefined {
  if (shape.kind === 'set') return [...shape.content]
  return shape.kind === 'array' && !isSparse(shape.content) ? shape.content : undefined
}

/** Whether a row takes its history along as it moves. A number, a text or a Date goes by its index. */
export function isFollowed(row: unknown): boolean {
  return isObject(row) && isContainer(shapeOf(row))
}

/**
 * Matches the rows of two lists for people to read: the very same object, else the same `id`, else
 * equal content, else an edited row in the same place. The diff and blame both go by this.
 */
export function matchRows(before: unknown[], after: unknown[], isSet: boolean): RowMatch {
  const { start, oldEnd, newEnd } = middleOf(before, after)
  const { sources, moved } = matchAll(
    before.slice(start, oldEnd),
    after.slice(start, newEnd),
    isSet,
  )
  return {
    start,
    oldEnd,
    sources: sources.map((source) => (source === NEW ? NEW : start + source)),
    moved: new Set(moved.map((source) => start + source)),
  }
}

interface Matched {
  sources: number[]
  moved: number[]
}

function matchAll(old: unknown[], rows: unknown[], isSet: boolean): Matched {
  const allNew = (): Matched => ({ sources: rows.map(() => NEW), moved: [] })
  const inPlace = (): Matched => ({ sources: rows.map((_, at) => at), moved: [] })
  if (old.length === 0 || rows.length === 0) return allNew()
  if (old.length === 1 && rows.length === 1)
    return haveDifferentIds(old[0], rows[0]) ? allNew() : inPlace()

  const { old: oldLabels, now: labels, by } = labelRows(old, rows)
  const stayed = commonSubsequence(oldLabels, labels, by.length)
  const sources = [...stayed]
  const moved: number[] = []
  const isTaken = old.map(() => false)
  for (const source of stayed) if (source !== NEW) isTaken[source] = true
  const claim = (source: number, at: number): void => {
    sources[at] = source
    isTaken[source] = true
  }
  const freeIn = (start: number, end: number): number[] =>
    range(start, end).filter((source) => !isTaken[source])
  const newIn = (start: number, end: number): number[] =>
    range(start, end).filter((at) => sources[at] === NEW)

  const free = freeIn(0, old.length)
  const freeByLabel = positionsOf(free.map((source) => oldLabels[source]))
  for (const at of newIn(0, rows.length)) {
    const index = freeByLabel.get(labels[at])?.shift()
    if (index === undefined) continue
    claim(free[index]!, at)
    moved.push(free[index]!)
  }

  // Between two rows that stayed, what went and what came may be one row, edited.
  let edits = 0
  for (let oldAt = 0, newAt = 0, newStop = 0; newStop <= rows.length; newStop++) {
    const oldStop = stayed[newStop] ?? old.length
    if (oldStop === NEW) continue
    if (oldAt < oldStop && newAt < newStop)
      for (const pair of pairEdited(freeIn(oldAt, oldStop), newIn(newAt, newStop), old, rows)) {
        claim(...pair)
        edits++
      }
    oldAt = oldStop + 1
    newAt = newStop + 1
  }

  if (old.length !== rows.length || sources.every((source, at) => source === at))
    return { sources, moved }
  // Equal rows may have traded places.
  if (isEqual(old, rows)) return inPlace()
  const isCertain = labels.some((label, at) => by[label] !== 'content' && sources[at] !== at)
  if (isSet || isCertain) return { sources, moved }
  // Equal content elsewhere can be a coincidence: `[0, 1]` to `[1, 2]` is two edits, not a shift.
  const added = newIn(0, rows.length).length
  const changes = moved.length + edits + 2 * added
  const differing = labels.filter((label, at) => label !== oldLabels[at]).length
  const isSorting = changes === moved.length && isObject(rows[0])
  return differing <= changes && !isSorting ? inPlace() : { sources, moved }
}

/** Pairs old with new positions, in order. Where there is a choice, the rows most alike win. */
function pairEdited(
  went: number[],
  came: number[],
  old: unknown[],
  rows: unknown[],
): [source: number, at: number][] {
  const isShrinking = went.length > came.length
  const [few, many] = isShrinking ? [came, went] : [went, came]
  const pairs: [number, number][] = []
  let next = 0
  for (const [index, position] of few.entries()) {
    const spare = Math.min(many.length - next - (few.length - index), MAX_CANDIDATES)
    const candidates = many
      .slice(next, next + spare + 1)
      .map((other): [number, number] => (isShrinking ? [other, position] : [position, other]))
    const scores = candidates.map(([source, at]) => {
      if (haveDifferentIds(old[source], rows[at])) return -1
      return candidates.length > 1 ? countCommonChildren(old[source], rows[at]) : 0
    })
    const best = scores.indexOf(Math.max(...scores))
    if (scores[best]! >= 0) pairs.push(candidates[best]!)
    next += best + 1
  }
  return pairs
}

/** Rows with different ids are never one row. */
function haveDifferentIds(a: unknown, b: unknown): boolean {
  const [idA, idB] = [idOf(a), idOf(b)]
  return idA !== undefined && idB !== undefined && idA !== idB
}

function countCommonChildren(a: unknown, b: unknown): number {
  if (!isObject(a) || !isObject(b)) return 0
  const other = new Map(childrenOf(shapeOf(b)))
  return childrenOf(shapeOf(a)).filter(([key, child]) => isEqual(child, other.get(key))).length
}

function range(start: number, end: number): number[] {
  const numbers: number[] = []
  for (let at = start; at < end; at++) numbers.push(at)
  return numbers
}
