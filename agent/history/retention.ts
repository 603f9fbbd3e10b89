import type { EditedObject } from '../../core/patch/make-patch.ts'
import { type Edit, resultOf } from '../../core/patch/patch.ts'
import { type Contents, membersOf } from '../../core/values/contents.ts'
import { isObject } from '../../core/values/fields.ts'
import { isImmutableJs } from '../../core/values/shape.ts'
import { now } from '../host.ts'
import { TokenBucket } from '../token-bucket.ts'
import type { ObjectVersions } from './object-versions.ts'
import { RebuildCheck } from './rebuildable.ts'

/** A container that an edit made, and that the history may yet let go of, or has let go of. */
interface Releasable {
  edit: Edit
  weight: number
  /** How many objects had been observed before it. */
  serial: number
  isPinned: boolean
  /** If it went in a flood: how many containers had been admitted by then. */
  admittedBefore: number | undefined
}

/** A container with fewer children costs little more than the edit that would rebuild it. */
const WIDE = 32
const BYTES_PER_CONTAINER = 450
const BYTES_PER_FIELD = 64
const BYTES_PER_ITEM = 18
const SLOTS_PER_CHANGE = 100
const BYTES_PER_STEP = 160
const BYTES_PER_MILLISECOND = 4000

/**
 * Decides which of the app's own containers the history holds on to. Each edit starts out with the
 * very object that it led to. When those weigh too much the oldest are thinned out: a wide
 * container goes, and is rebuilt from its edit on demand. One that gets a second place is pinned,
 * and never goes, since a rebuilt copy would be another object than the one in that place.
 *
 * In a flood of actions, containers that come faster than `BYTES_PER_MILLISECOND` go at once. They
 * would soon be thinned out anyway, and cost the garbage collector next to nothing while young.
 */
export class Retention {
  /** About how many bytes could still be freed by thinning. */
  weight = 0
  /** About how many children a checkpoint would pin, and their weight. */
  unpinnedWidth = 0
  private unpinnedWeight = 0
  /** The weight that has gone in a flood since the last container was admitted. */
  private flooded = 0
  private pinnedWeight = 0
  private readonly loose = new WeakMap<object, Releasable>()
  /** Oldest first, and children before their parents. */
  private queue: (Releasable | undefined)[] = []
  private next = 0
  /** Those that came since the last thinning, in the same order. */
  private fresh: Releasable[] = []
  private admitted = 0
  private readonly pace: TokenBucket
  private readonly rebuildCheck = new RebuildCheck()
  private readonly versions: ObjectVersions
  private readonly onRestored: () => void

  /**
   * A flood starts after `burst` bytes. `onRestored` is called when an edit gets back the object
   * that it had let go of.
   */
  constructor(burst: number, versions: ObjectVersions, onRestored: () => void) {
    this.pace = new TokenBucket(burst, BYTES_PER_MILLISECOND)
    this.versions = versions
    this.onRestored = onRestored
  }

  /** Call before the result is observed. */
  add(edited: EditedObject): void {
    const { edit, source, result, contents } = edited
    const isNew = !this.versions.lookUp(result)
    const serial = this.versions.count
    const weight = this.weightOf(edited)
    edit.result = result
    // A derived value is in its patch for good, and its source may stay in the state.
    const isDerived = edit.op !== 'edit'
    if (isNew && !isDerived && this.mayGo(edited)) {
      const loose = { edit, weight, serial, isPinned: false, admittedBefore: undefined }
      if (!this.loose.has(source)) {
        this.unpinnedWidth += contents.values.length
        this.unpinnedWeight += weight
      }
      this.loose.set(result, loose)
      this.fresh.push(loose)
      this.weight += weight
      // The steps that would rebuild it last as long as its entry.
      this.pinnedWeight += edit.children.length * BYTES_PER_STEP
    } else {
      this.pin(result)
      this.pinnedWeight += weight
      if (!isDerived) return
      this.pin(source)
      for (const [, child] of edit.children) this.pin(resultOf(child))
    }
  }

  readonly isLoose = (value: unknown): boolean => this.loose.has(value as object)

  /** For a state that becomes a checkpoint or the base. */
  pinLatest(state: unknown): void {
    this.pin(state)
    this.unpinnedWidth = this.unpinnedWeight = 0
  }

  /** Holds on to a value, and so to all within it, for as long as its entry. */
  pin(root: unknown): void {
    if (!isObject(root) || !this.loose.has(root)) return
    const pending = [root]
    for (let value = pending.pop(); value; value = pending.pop()) {
      const loose = this.loose.get(value)
      if (!loose) continue
      if (loose.edit.result) this.weight -= loose.weight
      else this.onRestored()
      this.hold(value, loose)
      const contents = this.read(value)
      if (contents)
        for (const member of membersOf(contents).filter(this.isLoose))
          pending.push(member as object)
    }
  }

  /**
   * For a container that has left the state. True if the history cannot reach it: it went in a
   * flood, and nothing that might hold it has been admitted since. It then counts as never seen.
   */
  forget(value: object): boolean {
    return this.loose.get(value)?.admittedBefore === this.admitted && this.loose.delete(value)
  }

  /** About how many bytes have been pinned since the last call. */
  takePinnedWeight(): number {
    const { pinnedWeight } = this
    this.pinnedWeight = 0
    return pinnedWeight
  }

  /**
   * Lets go of the oldest containers until the rest weigh no more than `limit`, and of all that
   * came before a serial.
   */
  thin(limit: number, serial = 0): void {
    if (this.fresh.length > 0) this.admitFresh()
    while (this.next < this.queue.length) {
      const loose = this.queue[this.next]!
      if (this.weight <= limit && loose.serial >= serial) break
      this.queue[this.next++] = undefined
      if (!loose.isPinned) this.letGo(loose)
    }
    while (this.queue[this.next]?.isPinned) this.queue[this.next++] = undefined
    if (this.next > 1000 && this.next > this.queue.length / 2) {
      this.queue = this.queue.slice(this.next)
      this.next = 0
    }
  }

  private weightOf({ edit, source, contents }: EditedObject): number {
    const { length } = contents.values
    if (!isImmutableJs(contents))
      return BYTES_PER_CONTAINER + length * (contents.keys ? BYTES_PER_FIELD : BYTES_PER_ITEM)
    // Such a collection shares most of its tree with the last, and a constant has no copy.
    const ownSlots = Math.min(length, (edit.children.length + 1) * SLOTS_PER_CHANGE)
    const copied = this.versions.lookUp(source)?.isConstant ? 0 : length
    return BYTES_PER_CONTAINER + (ownSlots + copied) * BYTES_PER_ITEM
  }

  private read(value: object): Contents | undefined {
    return this.versions.contentsAt(value, Infinity)
  }

  /** A narrow container is worth letting go of only for the sake of a wide one within it. */
  private mayGo({ edit, source, contents }: EditedObject): boolean {
    if (contents.values.length >= WIDE || this.loose.has(source)) return true
    const { children } = edit
    for (let at = 0; at < children.length; at++)
      if (this.loose.has(resultOf(children[at]![1]) as object)) return true
    return false
  }

  private admitFresh(): void {
    const { fresh, pace } = this
    this.fresh = []
    const weight = fresh.reduce((sum, loose) => sum + loose.weight, 0)
    // The root keeps all of its state alive, with the other containers that went in the flood.
    const others = Math.min(this.flooded, this.unpinnedWeight)
    const isFlood = !pace.has(weight + Math.min(others, pace.most / 2), now())
    if (isFlood) {
      for (const loose of fresh) {
        loose.admittedBefore = this.admitted
        if (!loose.isPinned) this.letGo(loose)
        // One that could not go has been counted with its entry.
        if (!loose.isPinned) this.flooded += loose.weight
      }
    } else {
      pace.spend(weight + others)
      this.flooded = 0
      const root = fresh[fresh.length - 1]!
      if (!root.isPinned) {
        root.weight += others
        this.weight += others
      }
      this.admitted += fresh.length
      for (const loose of fresh) this.queue.push(loose)
    }
  }

  private letGo(loose: Releasable): void {
    const { edit } = loose
    const value = edit.result as object
    const contents = this.read(value)
    if (!contents || !this.rebuildCheck.passes(value, contents)) return this.pin(value)
    this.weight -= loose.weight
    const { values } = contents
    if (values.length < WIDE && !values.some(this.isLoose)) return this.hold(value, loose)
    edit.result = undefined
    if (Object.isFrozen(value)) edit.isFrozen = true
  }

  private hold(value: object, loose: Releasable): void {
    loose.edit.result = value
    loose.isPinned = true
    this.loose.delete(value)
    this.pinnedWeight += loose.weight
  }
}
