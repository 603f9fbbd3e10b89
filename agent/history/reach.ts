import { contentsOf, membersOf } from '../../core/values/contents.ts'
import { isObject } from '../../core/values/fields.ts'
import type { PlainTree } from '../../core/values/plain-tree.ts'
import type { Note } from './note.ts'
import type { ObjectNotes } from './object-notes.ts'
import { HEADER, indexAt, LENGTH } from './packed-note.ts'
import type { Chunk } from './packed-trees.ts'
import { isFrozen, membersOfCopy } from './shallow-copy.ts'

/** Ends the walk where getters make up new objects without end. */
const MAX_OBJECTS = 1e7

/** What is reached of one tree's packed notes. */
interface ReachedPart {
  /** By index, 1 for each that is reached. */
  marks: Uint8Array
  /** How many marks there are. */
  count: number
}

/** The objects that some states reach, or have reached before a mutation. */
export class Reach {
  /** Those without a packed note. */
  readonly unpacked = new Set<object>()
  /** The `unchanged` trees whose root was reached. That means all of them, and they have no marks. */
  readonly whole = new Set<PlainTree>()
  private readonly parts = new Map<PlainTree, ReachedPart>()
  private readonly pending: object[] = []
  private readonly notes: ObjectNotes
  private readonly unchanged: ReadonlySet<PlainTree>

  constructor(states: unknown[], notes: ObjectNotes, unchanged: ReadonlySet<PlainTree>) {
    this.notes = notes
    this.unchanged = unchanged
    const { pending } = this
    this.add(states, 0, states.length)
    while (pending.length > 0 && this.unpacked.size < MAX_OBJECTS) {
      const value = pending.pop()!
      const note = notes.unpacked(value)
      const packed = note ? undefined : notes.packed.find(value)
      if (packed) this.visitPacked(packed[0], packed[1])
      else if (!this.unpacked.has(value)) this.visit(value, note)
    }
  }

  partOf(tree: PlainTree): ReachedPart {
    let part = this.parts.get(tree)
    if (!part)
      this.parts.set(tree, (part = { marks: new Uint8Array(tree.parents.length), count: 0 }))
    return part
  }

  private visit(value: object, note: Note | undefined): void {
    this.unpacked.add(value)
    if (note?.tree && this.takeWhole(note.tree, note.index)) return
    const members = membersEver(value, note)
    this.add(members, 0, members.length)
  }

  private visitPacked({ slots, tree }: Chunk, slot: number): void {
    const part = this.partOf(tree)
    const index = indexAt(slots, slot)
    if (part.marks[index]) return
    part.marks[index] = 1
    part.count++
    if (this.takeWhole(tree, index)) return
    this.add(slots, slot + HEADER, slot + HEADER + (slots[slot + LENGTH] as number))
  }

  /** False unless the index is that of an unchanged tree's root. */
  private takeWhole(tree: PlainTree, index: number): boolean {
    if (index > 0 || !this.unchanged.has(tree)) return false
    this.whole.add(tree)
    const guests = tree.guests.map(({ value }) => value)
    this.add(guests, 0, guests.length)
    return true
  }

  /** The first is visited first, as notes are quickest to find in their order. */
  private add(members: unknown[], start: number, end: number): void {
    for (let at = end - 1; at >= start; at--)
      if (isObject(members[at])) this.pending.push(members[at] as object)
  }
}

/** What an object holds, and what it held before each mutation. */
export function membersEver(value: object, note: Note | undefined): unknown[] {
  if (note?.copy) {
    const members = membersOfCopy(note.copy)
    return note.earlier
      ? members.concat(note.earlier.flatMap((it) => membersOfCopy(it.copy)))
      : members
  }
  const contents = note || isFrozen(value) ? contentsOf(value) : undefined
  return contents ? membersOf(contents) : []
}
