import type { Entry } from '../history/entry.ts'
import type { History } from '../history/history.ts'
import { lookUp, stepInto } from '../text/keys.ts'
import { isObject } from '../values/fields.ts'
import { type Key, MISSING, type Path } from '../values/path.ts'
import { shapeOf } from '../values/shape.ts'
import { NEW } from '../values/splice.ts'
import type { Collector } from './collector.ts'
import { newPosition, oldPosition, type RowMoves, rowMoves } from './patch-effect.ts'
import { idOf } from './row-labels.ts'
import { isFollowed } from './rows.ts'
import { type FollowedRow, Tracker } from './tracker.ts'

export interface Hit {
  entry: Entry
  position: number
  /** Where the value was after that entry. */
  path: Path
  /** Absent for a container, which `Blame.valueOf` builds when it is asked for. */
  leaf?: { value: unknown }
}

/**
 * The entries that changed one value. It goes along with a row that moves within its list, as the
 * diff does; a number, a text or a Date in a list goes by its index.
 */
export class Blame implements Collector {
  /** Oldest first. */
  readonly hits: Hit[] = []
  private readonly history: History
  private readonly tracker: Tracker
  /**
   * The position of the entry that added the value's row. Earlier changes at that index were
   * another row's.
   */
  private readonly addedAt: number

  /** `path` names the value as it stands at the position `anchor`. */
  constructor(history: History, path: Path, anchor = history.entries.length) {
    const { start, rows, addedAt } = traceBack(history, path, anchor)
    this.history = history
    this.addedAt = addedAt
    this.tracker = new Tracker(history.base, start, rows)
  }

  add(entry: Entry, position: number): void {
    const isChanged = this.tracker.follow(entry.patch)
    const isHit = position === this.addedAt || (position > this.addedAt && isChanged)
    if (!isHit) return
    const { path, value } = this.tracker
    if (position === this.addedAt && value === MISSING) return
    this.hits.push({ entry, position, path, leaf: isObject(value) ? undefined : { value } })
  }

  /** The value after a hit, or `MISSING`. */
  valueOf({ leaf, position, path }: Hit): unknown {
    return leaf ? leaf.value : lookUp(this.history.stateAt(position), path)
  }
}

/** The rows on a path, outermost first, and the path with the index at which each first stood. */
function traceBack(
  history: History,
  path: Path,
  anchor: number,
): { start: Path; rows: FollowedRow[]; addedAt: number } {
  const start: Key[] = []
  const rows: FollowedRow[] = []
  let addedAt = 0
  let parent = history.stateAt(anchor)
  for (const [depth, step] of path.entries()) {
    const [, child] = stepInto(parent, step)
    const kind = isObject(parent) && shapeOf(parent).kind
    if ((kind === 'array' || kind === 'set') && isFollowed(child)) {
      const list = new Tracker(history.base, [...start], [...rows])
      const first = firstIndex(list, history.entries.slice(0, anchor), Number(step))
      const hasId = idOf(child) !== undefined
      if (hasId || first.displaced) addedAt = Math.max(addedAt, first.addedAt)
      rows.push({ depth, addedAt: first.addedAt, hasId })
      start.push(first.index)
    } else start.push(step)
    parent = child
  }
  return { start, rows, addedAt }
}

/**
 * Notes how the entries rearranged a list, then undoes that for the row that ended at `index`.
 * `displaced` tells that it arrived in the place of a row that moved on.
 */
function firstIndex(
  list: Tracker,
  entries: Entry[],
  index: number,
): { index: number; addedAt: number; displaced: boolean } {
  const moves: [position: number, splice: RowMoves][] = []
  for (const [at, entry] of entries.entries()) {
    list.follow(entry.patch, (before, patch) => {
      const splice = patch && rowMoves(before, patch)
      if (splice) moves.push([at + 1, splice])
      return !!splice
    })
  }
  for (const [position, splice] of moves.reverse()) {
    const before = oldPosition(splice, index)
    const displaced = index < splice.length && newPosition(splice, index) !== NEW
    if (before === NEW) return { index, addedAt: position, displaced }
    index = before
  }
  return { index, addedAt: 0, displaced: false }
}
