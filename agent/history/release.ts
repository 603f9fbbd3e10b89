import type { PlainTree } from '../../core/values/plain-tree.ts'
import type { ObjectVersions } from './object-versions.ts'
import { HEADER } from './packed-note.ts'
import type { PackedTree } from './packed-trees.ts'
import { Reach } from './reach.ts'

/** Is called for each object before it is taken out of its tree. */
export type KeepPlace = (value: object) => void

/** Each tree that stays packed slows down look-ups, and a smaller one is quickly unpacked. */
const LARGE_TREE = 15_000
/** An unpacked note takes about the memory of this many slots. */
const SLOTS_PER_NOTE = 50

/**
 * Drops the packed notes of some trees, but for those that the states still reach:
 *
 *   a tree   the response [a, b, c], of an entry that is now folded
 *   a state  { selected: b }
 *   result   b's note is unpacked; the others go, and with them a, c and the list
 *
 * In a large tree, those notes stay packed if that takes less memory.
 */
export function releaseTrees(
  { notes, mutations }: ObjectVersions,
  trees: PackedTree[],
  states: unknown[],
  keepPlace: KeepPlace,
): void {
  const { packed } = notes
  const large = trees.filter(({ objectCount }) => objectCount >= LARGE_TREE)
  const unchanged = large.filter(({ isWhole, version }) => isWhole && version >= mutations.last)
  const reach = new Reach(states, notes, new Set(unchanged))
  const leaving = new Set<PlainTree | undefined>(trees)
  for (const tree of large) {
    const { marks, count } = reach.partOf(tree)
    if (reach.whole.has(tree)) leaving.delete(tree)
    else if (count * SLOTS_PER_NOTE >= tree.objectCount * HEADER + tree.valueCount) {
      leaving.delete(tree)
      packed.keepOnly(marks, tree)
    }
  }

  // A tree's lists are as long as it was, and so must not outlast it for the sake of one row.
  const takeOut = (value: object): void => {
    keepPlace(value)
    notes.get(value)!.tree = undefined
  }
  for (const value of reach.unpacked) {
    const tree = notes.unpacked(value)?.tree
    if (leaving.has(tree) || packed.wasDropped(tree)) takeOut(value)
  }
  for (const tree of trees) {
    tree.text = undefined
    for (const guest of tree.guests) guest.slot = undefined
    if (!leaving.has(tree)) continue
    packed.objectsOf(tree, reach.partOf(tree).marks).forEach(takeOut)
    packed.drop(tree)
  }
}
