import { contentsOf, membersOf } from '../../core/values/contents.ts'
import { isObject } from '../../core/values/fields.ts'
import type { PlainTree } from '../../core/values/plain-tree.ts'
import type { ObjectVersions } from './object-versions.ts'
import { isPacked, type PackedTree } from './packed-trees.ts'
import { isFrozen, membersOfCopy } from './shallow-copy.ts'

/** Is called for each object before it is taken out of its tree. */
export type KeepPlace = (value: object) => void

/** Ends the walk where getters make up new objects without end. */
const MAX_OBJECTS = 1e7
/** Each tree that stays packed slows down look-ups, and a smaller one is quickly unpacked. */
const LARGE_TREE = 15_000

/**
 * Drops the packed notes of some trees, but for those that the states still reach:
 *
 *   a tree   the response [a, b, c], of an entry that is now folded
 *   a state  { selected: b }
 *   result   b's note is unpacked; the others go, and with them a, c and the list
 *
 * A large tree stays packed if most of it is reached.
 */
export function releaseTrees(
  versions: ObjectVersions,
  trees: PackedTree[],
  states: unknown[],
  keepPlace: KeepPlace,
): void {
  const { notes } = versions
  const { reached, counts } = reachedFrom(states, versions, trees)
  const stays = (tree: PackedTree): boolean =>
    tree.objectCount >= LARGE_TREE && counts.get(tree)! >= tree.objectCount / 2
  const leaving = new Set<PlainTree | undefined>(trees.filter((tree) => !stays(tree)))

  // A tree's lists are as long as it was, and so must not outlast it for the sake of one row.
  for (const value of reached) {
    const tree = notes.peek(value, false)?.tree
    if (!leaving.has(tree) && !notes.packed.wasDropped(tree)) continue
    keepPlace(value)
    notes.get(value)!.tree = undefined
  }
  for (const tree of trees) {
    tree.text = undefined
    if (leaving.has(tree)) notes.packed.drop(tree)
  }
}

/** The objects that the states reach or have reached, and for each of the trees how many it has. */
function reachedFrom(
  states: unknown[],
  { notes, mutations }: ObjectVersions,
  trees: PackedTree[],
): { reached: Set<object>; counts: Map<PlainTree | undefined, number> } {
  const counts = new Map<PlainTree | undefined, number>(trees.map((tree) => [tree, 0]))
  const reached = new Set(states.filter(isObject))
  const reach = (members: unknown[]): void => {
    for (const member of members) if (isObject(member)) reached.add(member)
  }
  for (const value of reached) {
    if (reached.size > MAX_OBJECTS) break
    const note = notes.peek(value)
    const tree = note?.tree
    const isListed = isPacked(tree) && counts.has(tree)
    if (isListed) counts.set(tree, counts.get(tree)! + 1)
    const isAsPacked = isListed && tree.version >= mutations.last
    if (isAsPacked && note!.index === 0 && tree.objectCount >= LARGE_TREE) {
      counts.set(tree, Infinity)
      reach(tree.guests.map((guest) => guest.value))
    } else if (note?.copy) {
      reach(membersOfCopy(note.copy))
      for (const { copy } of note.earlier ?? []) reach(membersOfCopy(copy))
    } else if (note || isFrozen(value)) {
      const contents = contentsOf(value)
      if (contents) reach(membersOf(contents))
    }
  }
  return { reached, counts }
}
