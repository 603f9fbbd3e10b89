import { middleOf } from '../../core/patch/middle.ts'
import type { Lineage } from '../../core/recording/lineage.ts'
import { isObject } from '../../core/values/fields.ts'
import { keepHiddenClass } from '../../core/values/hidden-classes.ts'
import type { Note } from './note.ts'
import type { ObjectVersions } from './object-versions.ts'
import { PackedRun } from './packed-comparison.ts'
import { markAudited } from './packed-trees.ts'
import { isAsCopied, membersOfCopy, type ShallowCopy, widthOf } from './shallow-copy.ts'

/**
 * Notes lie all over the heap, so a pass mostly waits for memory. In a short loop that only fetches
 * this many of them, the processor waits for several at once.
 */
const BATCH = 64
/** With fewer steps left, it is not worth a look at each object to find one that fits. */
const FEW_STEPS = 16
const WIDE = 32
const NONE: ReadonlySet<object> = new Set()

interface Options {
  /** The walk stops at these objects. */
  skipped?: ReadonlySet<object> | undefined
  /** It also stops at those that a later pass has come by. */
  trustsLater?: boolean
}

/**
 * One pass of the audit: it compares objects with their copies, from the top down, and can stop and
 * go on. A step is one object or one of its values.
 */
export class Comparison {
  readonly mutated = new Set<object>()
  steps = 0
  /** Whether it has left out an object that did not fit. */
  hasPassedOver = false
  readonly pass: number
  private readonly versions: ObjectVersions
  private readonly version: number
  private readonly skipped: ReadonlySet<object>
  private readonly trustsLater: boolean
  private readonly queue: object[]
  private next = 0
  /** The members of the last wide container of each lineage, which are all in the queue. */
  private queuedMembers: Map<Lineage | undefined, unknown[]> | undefined = undefined

  /** `pass` tells it from other comparisons. The walk starts with the `queue`, and adds to it. */
  constructor(
    versions: ObjectVersions,
    pass: number,
    queue: object[],
    version: number,
    { skipped = NONE, trustsLater = false }: Options = {},
  ) {
    this.versions = versions
    this.pass = pass
    this.version = version
    this.skipped = skipped
    this.trustsLater = trustsLater
    this.queue = queue
  }

  get isDone(): boolean {
    return this.next === this.queue.length
  }

  /**
   * Goes on up to so many steps in all. At an object that does not fit it stops, and gives the steps
   * that this would make; or it goes on with the next, if it `passesOver`.
   */
  advanceTo(limit: number, passesOver = false): number {
    this.versions.archive.recall(this.version)
    // A run goes down before it goes on, so it is only for a pass that leaves nothing out.
    const takesRuns = !passesOver && this.skipped.size === 0
    while (!this.isDone) {
      if (passesOver && limit - this.steps < FEW_STEPS) return this.passOverRest()
      const run = takesRuns ? this.compareRun(limit) : undefined
      const needed = run ?? this.compareBatch(limit, passesOver)
      if (needed > limit) return needed
    }
    return this.steps
  }

  /** Takes the last pass that found an object unchanged. */
  hasSeen(audit: number): boolean {
    return audit === this.pass || (this.trustsLater && audit > this.pass)
  }

  private passOverRest(): number {
    this.hasPassedOver = true
    this.next = this.queue.length
    return this.steps
  }

  /** Goes on while the objects come in the order of their packed notes. Undefined if none does. */
  private compareRun(limit: number): number | undefined {
    const { queue, next: first } = this
    const found = this.versions.notes.packed.find(queue[first]!)
    if (!found) return undefined
    const run = new PackedRun(found[0], found[1], this, this.steps, limit)
    this.next = run.takeAll(queue, first)
    this.steps = run.steps
    if (run.needed > limit && !this.isDone) return run.needed
    return this.next > first ? run.steps : undefined
  }

  private compareBatch(limit: number, passesOver: boolean): number {
    const { versions, queue, pass, version, skipped } = this
    const batch = queue.slice(this.next, this.next + BATCH)
    const notes: (Note | undefined)[] = []
    const copies: (ShallowCopy | undefined)[] = []
    const widths: number[] = []
    for (const value of batch) notes.push(skipped.has(value) ? undefined : versions.peek(value))
    for (const note of notes)
      copies.push(note?.isConstant ? undefined : versions.copyAt(note, version))
    for (const copy of copies) widths.push(widthOf(copy))

    for (let at = 0; at < batch.length; at++, this.next++) {
      const copy = copies[at]
      if (!copy || this.hasSeen(notes[at]!.audit)) continue
      const steps = this.steps + widths[at]! + 1
      if (steps > limit && !passesOver) return steps
      if (steps > limit) {
        this.hasPassedOver = true
        continue
      }
      this.steps = steps
      const value = batch[at]!
      if (isAsCopied(value, copy)) markAudited(notes[at]!, pass)
      else if (this.mutated.has(value)) continue
      else this.mutated.add(value)
      const members = membersOfCopy(copy)
      if (members.length < WIDE) addObjects(members, queue)
      else addObjects(this.unqueued(members, notes[at]!.lineage), queue)
    }
    return this.steps
  }

  /** An undo history has many versions of one list, and each has most rows of the last. */
  private unqueued(members: unknown[], lineage: Lineage | undefined): unknown[] {
    const queued = (this.queuedMembers ??= new Map()).get(lineage)
    this.queuedMembers.set(lineage, members)
    if (!queued) return members
    const { start, newEnd } = middleOf(queued, members)
    return members.slice(start, newEnd).filter((member, at) => member !== queued[start + at])
  }
}

keepHiddenClass(Comparison)

function addObjects(members: unknown[], list: object[]): void {
  for (let at = 0; at < members.length; at++) {
    const member = members[at]
    if (isObject(member)) list.push(member)
  }
}
