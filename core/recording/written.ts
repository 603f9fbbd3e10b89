import { finder } from '../patch/finder.ts'
import { exactPatch } from '../patch/make-patch.ts'
import type { Patch } from '../patch/patch.ts'
import { type Contents, contentsOf, WIDE_OBJECT } from '../values/contents.ts'
import { keepHiddenClass } from '../values/hidden-classes.ts'
import type { Shape } from '../values/shape.ts'
import type { PlainTree, TreeFinder, TreeSlot } from '../values/plain-tree.ts'
import type { SplicedContainer } from './source-finder.ts'

const NO_CHANGE = exactPatch(undefined, undefined, {})
const NONE: object[] = []

/** The text of one change, and what writing it has shown. */
export class Written {
  /** JSON text: for an entry its fields, to pass to `entryBody` or `rewriteBody`. */
  text = ''
  /** The patch as it was written. */
  patch: Patch | undefined = undefined
  exact = NO_CHANGE
  /** The objects that were written as a path into the state before. */
  references: Set<object> | undefined = undefined
  /** The containers that were written as a splice of one in the state before. */
  spliced: Map<object, SplicedContainer> | undefined = undefined
  /** Whether all places in the state are known, and each container that was edited had only one. */
  isExclusive = false
  /** About how many bytes were left out as too large. */
  omitted = 0
  /** The values that were too large before, whose inside readers now get. */
  shrunk: object[] = NONE
  trees: ReadonlyMap<PlainTree | undefined, unknown> | undefined = undefined
  private wide: Map<object, Contents> | undefined = undefined
  private findKept: ((value: object) => number) | undefined = undefined
  private readonly slots: TreeFinder | undefined

  constructor(slots: TreeFinder | undefined) {
    this.slots = slots
  }

  /** As `contentsOf`, for the change's new objects. A wide one is listed only once, as that is slow. */
  read(value: object, shape?: Shape): Contents | undefined {
    const contents = this.wide?.get(value) ?? contentsOf(value, shape)
    if (contents?.keys && contents.keys.length >= WIDE_OBJECT)
      (this.wide ??= new Map()).set(value, contents)
    return contents
  }

  /** Whether an object was written as one of the state before, by a path or within a splice. */
  isReference(value: object): boolean {
    if (this.references?.has(value)) return true
    if (!this.spliced) return false
    this.findKept ??= finder(NONE.concat(...[...this.spliced.values()].map(({ kept }) => kept)))
    return this.findKept(value) >= 0
  }

  addSpliced(value: object, spliced: SplicedContainer): void {
    ;(this.spliced ??= new Map()).set(value, spliced)
    this.findKept = undefined
  }

  splicedOf(value: object): SplicedContainer | undefined {
    return this.spliced?.get(value)
  }

  /** Undefined unless the object was written as part of a plain tree. */
  slotInTree(value: object): TreeSlot | undefined {
    const slot = this.trees && this.slots!.slotOf(value)
    return slot && this.trees!.has(slot.tree) ? slot : undefined
  }
}

keepHiddenClass(Written)
