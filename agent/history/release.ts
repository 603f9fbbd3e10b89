import { contentsOf, membersOf } from '../../core/values/contents.ts'
import { isObject } from '../../core/values/fields.ts'
import type { PlainTree } from '../../core/values/plain-tree.ts'
import type { ObjectVersions } from './object-versions.ts'
import type { PackedTree } from './packed-trees.ts'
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
 * A large tree that is reached whole, and has not been mutated, stays packed.
 */
export function releaseTrees(
  versions: ObjectVersions,
  trees: PackedTree[],
  states: unknown[],
  keepPlace: KeepPlace,
): void {
  const { notes, mutations } = versions
  const mayStay = new Set<PlainTree | undefined>(
    trees.filter(
      ({ version, objectCount }) => version >= mutations.last && objectCount >= LARGE_TREE,
    ),
  )
  const staying = new Set<PlainTree | undefined>()
  const reached = new Set(states.filter(isObject))
  const reach = (members: unknown[]): void => {
    for (const member of members) if (isObject(member)) reached.add(member)
  }
  for (const value of reached) {
    if (reached.size > MAX_OBJECTS) break
    const note = notes.get(value)
    if (note?.index === 0 && mayStay.has(note.tree)) {
      staying.add(note.tree)
      for (const guest of note.tree!.guests) reached.add(guest.value)
    } else if (note?.copy) {
      reach(membersOfCopy(note.copy))
      for (const { copy } of note.earlier ?? []) reach(membersOfCopy(copy))
    } else if (note || isFrozen(value)) {
      const contents = contentsOf(value)
      if (contents) reach(membersOf(contents))
    }
  }
  for (const tree of trees) {
    tree.text = undefined
    if (!staying.has(tree)) notes.packed.drop(tree)
  }

  // A tree's lists are as long as it was, and so must not outlast it for the sake of one row.
  for (const value of reached) {
    const note = notes.get(value)
    if (!note || !notes.packed.wasDropped(note.tree)) continue
    keepPlace(value)
    note.tree = undefined
  }
}
