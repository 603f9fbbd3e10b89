import { Draft } from '../patch/draft.ts'
import type { Patch } from '../patch/patch.ts'
import { lookUp, stepInto } from '../text/keys.ts'
import { MISSING, type Path } from '../values/path.ts'
import { NEW } from '../values/splice.ts'
import {
  hasEffect,
  newPosition,
  oldPosition,
  patchWithin,
  type RowMoves,
  rowMoves,
} from './patch-effect.ts'

/** A row on a tracker's path that it goes along with, rather than staying at the index. */
export interface FollowedRow {
  /** Which step of the path is the row's index. */
  depth: number
  /** The position of the entry that added the row, or 0. */
  addedAt: number
  /** With an id, it is never confused with a row that has its index earlier or later. */
  hasId: boolean
}

/** Follows the value at one path through a history's patches, without keeping its states. */
export class Tracker {
  /** Where the value is now. */
  path: Path
  private readonly rows: FollowedRow[]
  private readonly removed = new Set<FollowedRow>()
  private isGone = false
  private position = 0
  /** Only the branch that leads to the value is kept up to date. */
  private readonly draft: Draft

  constructor(base: unknown, path: Path, rows: FollowedRow[] = []) {
    this.path = path
    this.rows = rows
    this.draft = new Draft(base)
  }

  /** Or `MISSING`. A container may be changed in place by the next patch. */
  get value(): unknown {
    return this.isGone ? MISSING : lookUp(this.draft.state, this.path)
  }

  /**
   * Takes the patch of each entry in turn, and tells whether it changed the value. `look` sees the
   * value as it was, and the part of the patch that concerns it.
   */
  follow(whole: Patch | undefined, look = hasEffect): boolean {
    this.position++
    const root = this.isGone ? undefined : branchOf(whole, this.path)
    let before = this.draft.state
    let patch = root
    for (let depth = 0; patch && depth < this.path.length; depth++) {
      let from = this.path[depth]!
      const row = this.rows.find((it) => it.depth === depth)
      if (row && row.addedAt < this.position && !this.removed.has(row))
        this.move(row, rowMoves(before, patch))
      else if (row && !row.hasId) from = formerIndex(Number(from), rowMoves(before, patch))
      patch = this.isGone
        ? { op: 'set', value: MISSING }
        : patchWithin(before, patch, from, this.path[depth]!)
      before = stepInto(before, from)[1]
    }
    const isChanged = !!patch && look(before, patch)
    this.draft.apply(root)
    return isChanged
  }

  private move(row: FollowedRow, moves: RowMoves | undefined): void {
    if (!moves) return
    const old = Number(this.path[row.depth])
    const index = newPosition(moves, old)
    const successor = oldPosition(moves, old)
    const isSlidInto = successor !== NEW && successor < moves.length
    if (index !== NEW) this.path = this.path.with(row.depth, index)
    else if (row.hasId || isSlidInto) this.isGone = true
    // No old row took its index, so from here on the path means whatever is put there.
    else this.removed.add(row)
  }
}

/** The index to compare with. A row that only takes over another's index has not changed. */
function formerIndex(index: number, moves: RowMoves | undefined): number {
  const source = oldPosition(moves, index)
  return source === NEW || newPosition(moves, index) === NEW ? index : source
}

/** The part of a patch that can affect a path: edits of other fields on the way are left out. */
function branchOf(patch: Patch | undefined, path: Path, depth = 0): Patch | undefined {
  if (patch?.op !== 'edit' || patch.kind !== 'object' || depth === path.length) return patch
  const key = String(path[depth])
  if (patch.removed?.includes(key))
    return { op: 'edit', kind: 'object', children: [], removed: [key] }
  const child = branchOf(patch.children.find(([it]) => it === key)?.[1], path, depth + 1)
  return child && { op: 'edit', kind: 'object', children: [[key, child]] }
}
