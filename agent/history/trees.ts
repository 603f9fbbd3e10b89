import type { LineageSlot, Slots } from '../../core/recording/lineage.ts'
import { isObject } from '../../core/values/fields.ts'
import type { PlainTree, Taken, TreeWriter } from '../../core/values/plain-tree.ts'
import { Capture, type OnKnown } from './capture.ts'
import type { Note } from './note.ts'
import type { ObjectVersions } from './object-versions.ts'
import { checkTree } from './packed-comparison.ts'
import { emptyTree, isReusableRoot, type PackedTree } from './packed-trees.ts'
import { isPlain, packableShape } from './packer.ts'
import { shallowCopy } from './shallow-copy.ts'

/** With fewer new values, a tree costs more than it saves. */
const ENOUGH_VALUES = 300
const MOST_PER_MEMBER = 100
/** A guest can hold a tree of its own. Each takes a part of the call stack. */
const MOST_NESTED_TREES = 3
const NONE: object[] = []

/** Gives the values within an object. Undefined for a guest on which a tree would save nothing. */
type Open = (value: object) => readonly unknown[] | undefined

/** Decides which values are written as plain trees, and observes those. */
export class Trees implements Slots {
  /** The trees of the present entry whose guests no walk has come by yet. */
  private readonly unwalked = new Set<PlainTree>()
  private readonly versions: ObjectVersions
  private readonly onKnown: OnKnown
  /** The first `busy` of them are at work, each within a guest of the one before. */
  private readonly captures: Capture[] = []
  private busy = 0

  constructor(versions: ObjectVersions, onKnown: OnKnown) {
    this.versions = versions
    this.onKnown = onKnown
  }

  slotOf(value: object): LineageSlot | undefined {
    return this.versions.notes.peekAtPlace(value)
  }

  makeSlot(value: object): Note {
    return this.versions.notes.getOrAdd(value)
  }

  capture(
    root: object,
    members: readonly unknown[],
    writer: TreeWriter,
  ): [PlainTree, string | undefined] | undefined {
    if (this.busy === MOST_NESTED_TREES || !this.isWorthTree(root, members, writer))
      return undefined
    const { versions } = this
    const known = this.findAgain(root, writer)
    const tree = known ?? emptyTree(versions.count + 1)
    if (known) versions.notes.packed.renew(known, versions.count + 1)
    writer.startTree(tree)
    const text = known ? known.text : this.fill(tree, root, writer)
    versions.count += tree.parents.length
    tree.version = versions.version
    versions.scales.addObjects(tree.objectCount - tree.notedCount, tree.valueCount)
    if (tree.guests.length > 0) this.unwalked.add(tree)
    return [tree, text]
  }

  /** For a walk that has come to a tree, and does not enter it. It gives each guest only once. */
  takeGuests(tree: PlainTree): unknown[] {
    if (!this.unwalked.delete(tree)) return NONE
    return tree.guests.filter(({ slot }) => !slot).map(({ value }) => value)
  }

  /** Call before the next entry. */
  forgetGuests(): void {
    if (this.unwalked.size > 0) this.unwalked.clear()
  }

  private fill(tree: PackedTree, root: object, writer: TreeWriter): string | undefined {
    const capture = (this.captures[this.busy++] ??= new Capture(this.versions, this.onKnown))
    try {
      return capture.run(root, tree, writer, this.busy > 1)
    } finally {
      this.busy--
    }
  }

  private isWorthTree(root: object, members: readonly unknown[], writer: TreeWriter): boolean {
    const isOwn = (value: object, slot = this.slotOf(value)): boolean =>
      !writer.isTaken(value, slot) && (isPlain(value) || !!packableShape(value))
    const open: Open = (value) => {
      const slot = this.slotOf(value)
      if (writer.ordinalInTree(slot) !== undefined || !isOwn(value, slot)) return undefined
      return isPlain(value) && Array.isArray(value) ? value : (writer.read(value)?.values ?? NONE)
    }
    try {
      if (countValues(members, open, ENOUGH_VALUES) < ENOUGH_VALUES || !isOwn(root)) return false
    } catch {
      // A getter threw, or a proxy refused to be read.
      return false
    }
    // Every object would seem to have a field that its prototype lists.
    return Object.keys(Object.prototype).length === 0
  }

  /**
   * The tree that an earlier action has brought, if this value is just that and no state has had it.
   * An app often hands a response on from one action to the next.
   */
  private findAgain(root: object, taken: Taken): PackedTree | undefined {
    const { notes } = this.versions
    const slot = this.slotOf(root)
    if (!isReusableRoot(slot)) return undefined
    const { tree } = slot
    const doubtful = checkTree(root, notes.packed.chunksOf(tree)!, taken.suspects())
    const isFree = (value: object): boolean =>
      this.slotOf(value)?.tree === tree && !taken.isTaken(value, slot)
    if (!doubtful?.every(isFree)) return undefined
    for (const value of doubtful) {
      const note = notes.get(value)!
      this.onKnown(value, note, note.isConstant ? undefined : shallowCopy(value))
    }
    return tree
  }
}

/**
 * About how many values lie within a container. It stops at `enough`. No member counts for much, so
 * that the tree of `{ data: rows }` is `rows`, which is what the app hands on.
 */
function countValues(members: readonly unknown[], open: Open, enough: number): number {
  const step = Math.ceil(members.length / ENOUGH_VALUES)
  let count = 0
  for (let at = 0; at < members.length && count < enough; at += step) {
    const member = members[at]
    const values = isObject(member) ? open(member) : NONE
    if (!values) continue
    const most = Math.min(enough - count - 1, MOST_PER_MEMBER)
    count += step * (1 + Math.min(countValues(values, open, most), most))
  }
  return count
}
