import { contentsOf, membersOf } from '../../core/values/contents.ts'
import { isObject } from '../../core/values/fields.ts'
import type { PlainTree } from '../../core/values/plain-tree.ts'
import type { Note } from './note.ts'
import type { ObjectVersions } from './object-versions.ts'
import type { PackedTree } from './packed-trees.ts'
import { isFrozen, membersOfCopy } from './shallow-copy.ts'

/** Is called for each object before it is taken out of its tree. */
export type KeepPlace = (value: object) => void

/** Ends the walk where getters make up new objects without end. */
const MAX_OBJECTS = 1e7
/** Each tree that stays packed slows down look-ups, and a smaller one is quickly unpacked. */
const LARGE_TREE = 15_000

interface Reach {
  /** It lacks the objects of the trees that are `whole`. */
  objects: Set<object>
  /** The trees whose root was reached, and that are just as they were packed. */
  whole: Set<PlainTree>
  /** For each other tree, how many values its objects have that were reached. */
  valueCounts: Map<PlainTree, number>
}

/**
 * Drops the packed notes of some trees, but for those that the states still reach:
 *
 *   a tree   the response [a, b, c], of an entry that is now folded
 *   a state  { selected: b }
 *   result   b's note is unpacked; the others go, and with them a, c and the list
 *
 * In a large tree of which most is reached, those notes stay packed.
 */
export function releaseTrees(
  versions: ObjectVersions,
  trees: PackedTree[],
  states: unknown[],
  keepPlace: KeepPlace,
): void {
  const { notes, mutations } = versions
  const large = trees.filter(({ objectCount }) => objectCount >= LARGE_TREE)
  const unchanged = large.filter(({ isWhole, version }) => isWhole && version >= mutations.last)
  const { objects, whole, valueCounts } = reachOf(states, versions, new Set(unchanged))
  const leaving = new Set<PlainTree | undefined>(trees)
  for (const tree of large) {
    if (whole.has(tree)) leaving.delete(tree)
    else if ((valueCounts.get(tree) ?? 0) >= tree.valueCount / 2) {
      leaving.delete(tree)
      notes.packed.keepOnly(objects, tree)
    }
  }

  // A tree's lists are as long as it was, and so must not outlast it for the sake of one row.
  for (const value of objects) {
    const tree = notes.peekAtPlace(value)?.tree
    if (!leaving.has(tree) && !notes.packed.wasDropped(tree)) continue
    keepPlace(value)
    notes.get(value)!.tree = undefined
  }
  for (const tree of trees) {
    tree.text = undefined
    for (const guest of tree.guests) guest.slot = undefined
    if (leaving.has(tree)) notes.packed.drop(tree)
  }
}

/** What the states reach or have reached. At the root of an `unchanged` tree, that is all of it. */
function reachOf(states: unknown[], { notes }: ObjectVersions, unchanged: Set<PlainTree>): Reach {
  const objects = new Set(states.filter(isObject))
  const reach: Reach = { objects, whole: new Set(), valueCounts: new Map() }
  for (const value of objects) {
    if (objects.size > MAX_OBJECTS) break
    const note = notes.peek(value)
    const tree = note?.tree
    const isWhole = !!tree && note.index === 0 && unchanged.has(tree)
    const members = isWhole ? tree.guests.map((it) => it.value) : membersEver(value, note)
    for (const member of members) if (isObject(member)) objects.add(member)
    if (isWhole) reach.whole.add(tree)
    else if (tree) reach.valueCounts.set(tree, (reach.valueCounts.get(tree) ?? 0) + members.length)
  }
  return reach
}

function membersEver(value: object, note: Note | undefined): unknown[] {
  if (note?.copy) {
    const members = membersOfCopy(note.copy)
    return note.earlier
      ? members.concat(note.earlier.flatMap((it) => membersOfCopy(it.copy)))
      : members
  }
  const contents = note || isFrozen(value) ? contentsOf(value) : undefined
  return contents ? membersOf(contents) : []
}
