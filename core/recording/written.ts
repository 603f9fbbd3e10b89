import type { ExactPatch } from '../patch/make-patch.ts'
import type { Patch } from '../patch/patch.ts'
import type { PlainTree, TreeFinder, TreeSlot } from '../values/plain-tree.ts'

/** The text of one change, and what writing it has shown. */
export class Written {
  /** JSON text: for an entry its fields, to pass to `entryBody` or `rewriteBody`. */
  text = ''
  /** The patch as it was written. */
  patch: Patch | undefined = undefined
  exact!: ExactPatch
  /** The objects that were written as a path into the state before. */
  references: Set<object> | undefined = undefined
  /** Whether all places in the state are known, and each container that was edited had only one. */
  isExclusive = false
  /** About how many bytes were left out as too large. */
  omitted = 0
  /** The values that were too large before, whose inside readers now get. */
  shrunk!: object[]
  trees: ReadonlyMap<PlainTree | undefined, unknown> | undefined = undefined
  private readonly slots: TreeFinder | undefined

  constructor(slots: TreeFinder | undefined) {
    this.slots = slots
  }

  isReference(value: object): boolean {
    return !!this.references?.has(value)
  }

  /** Undefined unless the object was written as part of a plain tree. */
  slotInTree(value: object): TreeSlot | undefined {
    const slot = this.trees && this.slots!.slotOf(value)
    return slot && this.trees!.has(slot.tree) ? slot : undefined
  }
}
