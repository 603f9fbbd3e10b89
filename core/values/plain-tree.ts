/**
 * New plain JSON in which no object stands twice, such as a server's response. It is written by the
 * engine's own `JSON.stringify`, many times faster than value by value. Its objects and long strings
 * are numbered in the order of the text, from 0 for the root.
 *
 * A `StateTree` uses the same lists for a first state, whatever that holds, in an order of its own.
 */
export interface PlainTree {
  /** For each number: that of its parent, and its position there. */
  parents: number[]
  positions: number[]
  /** Whether any of its objects has been in a state. Until then they can go into another tree. */
  isPlaced: boolean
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

export interface TreeWriter {
  /** True for an object that may not be in the tree. It has no `slot` if it has never been seen. */
  isTaken(value: object, slot: TreeSlot | undefined): boolean
  /** An object that is in none of these is taken only if its slot says so. */
  suspects(): ObjectSet[]
}

/** Finds plain trees, and remembers which objects are in them. The app's history implements it. */
export interface TreeFinder {
  /** The tree and its text, unless the value holds anything else or an object that is taken. */
  capture(root: object, writer: TreeWriter): [PlainTree, string] | undefined
  slotOf(value: object): TreeSlot | undefined
  /** As `slotOf`, but an object that has no slot gets an empty one. */
  makeSlot(value: object): TreeSlot
}
