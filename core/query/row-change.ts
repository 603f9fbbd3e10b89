import { applyPatch } from '../patch/draft.ts'
import type { Patch } from '../patch/patch.ts'
import { lookUp } from '../text/keys.ts'
import { type Key, MISSING, type Path } from '../values/path.ts'
import { NEW } from '../values/splice.ts'
import { hasEffect, newPosition, oldPosition, patchWithin, rowMoves } from './patch-effect.ts'
import { idOf } from './row-labels.ts'
import { isFollowed } from './rows.ts'
import { Tracker } from './tracker.ts'

const isIndex = (step: Key): boolean => /^\d+$/.test(String(step))

/**
 * For the filter `changed:PATH`, where the path leads through rows without ids. `Blame` follows one
 * such row, but the diff of each entry names whichever row has that index then. This makes a test,
 * to be called with each entry's patch in turn, of whether its diff has a change at the path.
 */
export function rowChangeTest(base: unknown, path: Path): (patch: Patch | undefined) => boolean {
  const depth = path.findIndex(isIndex)
  if (depth < 0) return () => false
  const list = new Tracker(base, path.slice(0, depth))
  return (entryPatch) =>
    list.follow(entryPatch, (before, patch) => isInDiff(before, patch, path.slice(depth)))
}

function isInDiff(before: unknown, patch: Patch | undefined, [step, ...rest]: Path): boolean {
  if (!patch || step === undefined) return hasEffect(before, patch)
  const old = lookUp(before, [step])
  if (isIndex(step) && idOf(old) !== undefined) return false

  const moves = isIndex(step) ? rowMoves(before, patch) : undefined
  if (!moves) return isInDiff(old, patchWithin(before, patch, step, step), rest)
  const index = Number(step)
  const isRemoved = isFollowed(old) && newPosition(moves, index) === NEW
  if (isRemoved && lookUp(old, rest) !== MISSING) return true
  const source = oldPosition(moves, index)
  const within = patchWithin(before, patch, source === NEW ? index : source, index)
  if (source === NEW) {
    const added = applyPatch(old, within)
    return isFollowed(added) && idOf(added) === undefined && lookUp(added, rest) !== MISSING
  }
  const row = lookUp(before, [source])
  return isFollowed(row) && idOf(row) === undefined && isInDiff(row, within, rest)
}
