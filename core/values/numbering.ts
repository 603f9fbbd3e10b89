import { type Contents, contentsOf } from './contents.ts'
import { isObject } from './fields.ts'
import type {
  FlaggedPlace,
  ObjectSet,
  PlainTree,
  Taken,
  TreeFinder,
  TreeSlot,
  TreeWriter,
} from './plain-tree.ts'
import type { Redact } from './secrets.ts'
import type { Shape } from './shape.ts'
import { SmallMap } from './small-map.ts'

/** Keeps the ordinal of each value that was written, as a Map does. */
export interface Ordinals {
  get(value: unknown): number | undefined
  set(value: unknown, ordinal: number): void
}

export interface NumberingHooks {
  redact?: Redact
  /** Hears of each object that is written with the name of its class. */
  onInstance?: ((instance: object, name: string) => void) | undefined
  /** As `contentsOf`, for a caller that lists the same objects. */
  read?: (value: object, shape?: Shape) => Contents | undefined
  /** Finds large plain values, which are written in one piece. Not with `newOrdinals`. */
  trees?: TreeFinder | undefined
  taken?: Taken
  newOrdinals?: () => Ordinals
}

interface GuestEncoder {
  encodeAside(value: unknown, flagged: FlaggedPlace | undefined): string
}

/**
 * The ordinals of the values that one encoder has written. An object of a plain tree has none of
 * its own: it counts on from that of the root.
 */
export class Numbering implements TreeWriter {
  /** The plain trees that were written, each with the ordinal of its root. */
  trees: Map<PlainTree | undefined, number> | undefined = undefined
  private readonly listed = new SmallMap<unknown, number>()
  private readonly ordinals: Ordinals
  private readonly hooks: NumberingHooks
  private readonly encoder: GuestEncoder
  private next = 0
  /** The value that is being tried as a plain tree. It has its ordinal, but is not written yet. */
  private treeRoot: object | undefined = undefined

  constructor(hooks: NumberingHooks, encoder: GuestEncoder) {
    this.hooks = hooks
    this.encoder = encoder
    this.ordinals = hooks.newOrdinals?.() ?? this.listed
  }

  get redact(): Redact | undefined {
    return this.hooks.redact
  }

  read(value: object): Contents | undefined {
    return (this.hooks.read ?? contentsOf)(value)
  }

  noteInstance(instance: object, name: string): void {
    this.hooks.onInstance?.(instance, name)
  }

  /** Gives a value the next ordinal. */
  add(value: unknown): void {
    this.ordinals.set(value, this.next++)
  }

  /** Undefined for a value that has not been written. */
  ordinalOf(value: unknown): number | undefined {
    const ordinal = this.ordinals.get(value)
    if (ordinal !== undefined || !this.trees || !isObject(value)) return ordinal
    return this.ordinalInTree(this.hooks.trees!.slotOf(value))
  }

  /** For the container that has just got its ordinal. Undefined if it is no plain tree. */
  treeText(root: object, members: readonly unknown[]): string | undefined {
    const start = this.next - 1
    this.treeRoot = root
    const captured = this.hooks.trees?.capture(root, members, this)
    if (!captured) return undefined
    const [tree, text] = captured
    if (text === undefined) this.forgetTree(tree, start)
    else this.next = start + tree.parents.length
    return text
  }

  ordinalInTree(slot: TreeSlot | undefined): number | undefined {
    const start = slot?.tree && this.trees?.get(slot.tree)
    return start === undefined ? undefined : start + slot!.index
  }

  /** For an object that has no `ordinalInTree`. */
  isTaken(value: object, slot: TreeSlot | undefined): boolean {
    const isWritten = value !== this.treeRoot && this.listed.has(value)
    return isWritten || !!this.hooks.taken?.isTaken(value, slot)
  }

  suspects(): ObjectSet[] {
    return [this.listed.asMap(), ...(this.hooks.taken?.suspects() ?? [])]
  }

  startTree(tree: PlainTree): void {
    this.trees ??= new Map()
    this.trees.set(tree, this.next - 1)
  }

  guestText(value: unknown, tree: PlainTree, flagged: FlaggedPlace | undefined): string {
    const { parents, positions } = tree
    const start = this.trees!.get(tree)!
    this.next = start + parents.length
    const text = this.encoder.encodeAside(value, flagged)
    this.treeRoot = undefined
    while (start + parents.length < this.next) {
      parents.push(-1)
      positions.push(0)
    }
    return text
  }

  /** Takes back the ordinals of all within the root of a tree that could not be written. */
  private forgetTree(tree: PlainTree, root: number): void {
    const trees = this.trees!
    trees.delete(tree)
    if (this.next === root + 1) return
    for (const [inner, start] of trees) if (start > root) trees.delete(inner)
    const listed = this.listed.asMap()
    for (const [value, ordinal] of listed) if (ordinal > root) listed.delete(value)
    this.next = root + 1
  }
}
