import type { ContentsReader } from './contents.ts'
import type { Key } from './path.ts'
import type { Redact } from './secrets.ts'

/**
 * A large new value that is mostly plain data, such as a server's response. It is written by the
 * engine's own `JSON.stringify`, many times faster than value by value. Its own objects and long
 * strings are numbered in the order of the text, from 0 for the root. All else in it is a guest,
 * which the encoder writes:
 *
 *   the value   [{ at: new Date(), owner: a }, { at: /today/, owner: a }]
 *   its own     the list, both rows, the Date, and `a` in the first
 *   guests      the RegExp, and `a` in the second
 *
 * A `StateTree` uses the same lists for a first state, whatever that holds, in an order of its own.
 */
export interface PlainTree {
  /** For each number: that of its parent, and its position there. Within a guest the parent is -1. */
  parents: number[]
  positions: number[]
  /** Those of its guests that are objects or long texts. */
  guests: Guest[]
  /** Whether any of its objects has been in a state. Until then they can go into another tree. */
  isPlaced: boolean
}

export interface Guest {
  value: object | string
  /** The number of the object that holds it. */
  parent: number
  position: number
  /** Set for an object that a tree of the same record has as its own. */
  slot: TreeSlot | undefined
}

export interface TreeSlot {
  tree: PlainTree | undefined
  index: number
}

/** A Set, or the keys of a Map. */
export interface ObjectSet {
  has(value: object): boolean
}

export function isInAny(sets: ObjectSet[], value: object): boolean {
  for (let at = 0; at < sets.length; at++) if (sets[at]!.has(value)) return true
  return false
}

/** Tells the objects that can be in a tree only as guests. */
export interface Taken {
  /** An object has no `slot` if it has never been seen. */
  isTaken(value: object, slot: TreeSlot | undefined): boolean
  /** An object that is in none of these is taken only if its slot says so. */
  suspects(): ObjectSet[]
}

/** Where a guest lies that may be or hold a secret. */
export interface FlaggedPlace {
  holder: object
  key: Key
}

export interface TreeWriter extends Taken {
  redact: Redact | undefined
  read: ContentsReader
  /** For each object that is written with the name of its class. */
  noteInstance(instance: object, name: string): void
  /** For the value that has got the last ordinal. */
  startTree(tree: PlainTree): void
  /** The text of the value that comes next in a tree. The tree gets the numbers that it takes. */
  guestText(value: unknown, tree: PlainTree, flagged: FlaggedPlace | undefined): string
  /** Undefined unless the slot is in a tree that it has started. */
  ordinalInTree(slot: TreeSlot | undefined): number | undefined
}

/** Finds plain trees, and remembers which objects are in them. The app's history implements it. */
export interface TreeFinder {
  /** Undefined unless the container is worth a tree. The text is undefined if writing it failed. */
  capture(
    root: object,
    members: readonly unknown[],
    writer: TreeWriter,
  ): [PlainTree, string | undefined] | undefined
  /** What is written to this slot may be lost. */
  slotOf(value: object): TreeSlot | undefined
  /** The slot to write to. An object that has none gets an empty one. */
  makeSlot(value: object): TreeSlot
}
