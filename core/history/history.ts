import { Draft, type DraftOptions } from '../patch/draft.ts'
import { makePatch } from '../patch/make-patch.ts'
import type { Edit, Patch } from '../patch/patch.ts'
import { countLeading } from '../values/binary-search.ts'
import { isEqual } from '../values/equal.ts'
import { isObject } from '../values/fields.ts'
import type { Entry } from './entry.ts'

interface Checkpoint {
  position: number
  state: unknown
}

const MIN_CHECKPOINT_DISTANCE = 256
/**
 * A checkpoint keeps a copy of each wide container, so they are set one entry further apart for
 * every so many children.
 */
const WIDTH_PER_ENTRY = 12
const REMEMBERED_SEEKS = 4

/**
 * One base state, then entries with patches, and a checkpoint now and then. Position 0 is the
 * base and position n the state after `entries[n - 1]`. Ids and positions part ways after a
 * commit, a sweep or a reorder.
 */
export class History<E extends Entry = Entry> {
  /** Read only. Appending keeps the array; every other change replaces it. */
  entries: E[] = []
  /** The id that stands for the base: 0, or the last entry that was folded into it. */
  baseId = 0
  /** Grows with every change but an append, so what was derived from the entries can be kept. */
  revision = 0
  private checkpoints: Checkpoint[]
  private seeks: Checkpoint[] = []
  private head: Draft
  /** The edit that made each copy in the latest state. */
  private readonly lastEdits = new WeakMap<object, Edit>()
  private width = 0
  /** So many of the first entries are known to have rising ids. */
  private rising = 0

  constructor(base: unknown) {
    this.checkpoints = [{ position: 0, state: base }]
    this.head = this.headAt(base)
  }

  get base(): unknown {
    return this.checkpoints[0]!.state
  }

  /** The id of the last entry, or `baseId` if there is none. */
  get lastId(): number {
    return this.idAt(this.entries.length)
  }

  get latest(): unknown {
    return this.head.finish()
  }

  /**
   * Resolves a reference: picks a value of the latest state that the next entry holds in a second
   * place. The edit that made the value gives this very object from now on, so that every state
   * that is rebuilt later has one object in both places.
   */
  share(pick: (latest: unknown) => unknown): unknown {
    const value = pick(this.head.state)
    this.head.release(value)
    const edit = isObject(value) ? this.lastEdits.get(value) : undefined
    if (edit && !edit.result) {
      edit.result = value
      this.forgetSeeks()
    }
    return value
  }

  /** Call after giving an edit a `result`: states that were rebuilt before have a copy instead. */
  forgetSeeks(): void {
    this.seeks = []
  }

  /**
   * `known` is the state after the entry, if the caller has it: that is then kept, and the patch is
   * not applied. Gives true if the state became a checkpoint.
   */
  append(entry: E, known?: { state: unknown; width: number }): boolean {
    const isRising = this.rising === this.entries.length && entry.id > this.lastId
    const position = this.entries.push(entry)
    if (isRising) this.rising = position
    if (known) this.head.state = known.state
    else this.head.apply(entry.patch)

    this.width = Math.max(this.width, known?.width ?? this.head.copied)
    const distance = position - this.checkpoints[this.checkpoints.length - 1]!.position
    if (distance < Math.max(MIN_CHECKPOINT_DISTANCE, this.width / WIDTH_PER_ENTRY)) return false
    this.checkpoints.push({ position, state: this.latest })
    this.width = 0
    return true
  }

  /** The position of the state after that entry, or -1. */
  positionOf(id: number): number {
    if (id === this.baseId) return 0
    const guess = id - (this.entries[0]?.id ?? 0)
    const index = this.entries[guess]?.id === id ? guess : this.search(id)
    return index < 0 ? -1 : index + 1
  }

  idAt(position: number): number {
    return this.entries[position - 1]?.id ?? this.baseId
  }

  /** States share what did not change between them; treat them as frozen. */
  stateAt(position: number, options?: DraftOptions): unknown {
    if (position >= this.entries.length) return this.latest
    const start = this.nearest(position)
    if (start.position >= position) return start.state

    const draft = new Draft(start.state, options)
    for (let index = start.position; index < position; index++)
      draft.apply(this.entries[index]!.patch)
    const state = draft.finish()
    this.seeks = [{ position, state }, ...this.seeks.slice(0, REMEMBERED_SEEKS - 1)]
    return state
  }

  /**
   * The states before and after the entry at a position, for comparing them. The branches that it
   * does not touch are the same in both, and are left out of date, which saves most of a seek.
   */
  aroundEntry(position: number): [before: unknown, after: unknown] {
    const own = this.entries[position - 1]?.patch
    const editsFieldsOnly = (patch?: Patch): patch is Edit =>
      patch?.op === 'edit' &&
      patch.kind === 'object' &&
      !patch.removed &&
      !patch.order &&
      !patch.result
    const touched = editsFieldsOnly(own) && new Set(own.children.map(([key]) => key))
    const start = this.nearest(position - 1)
    const draft = new Draft(start.state)
    for (const { patch } of own ? this.entries.slice(start.position, position - 1) : []) {
      draft.apply(
        touched && editsFieldsOnly(patch)
          ? {
              ...patch,
              children: patch.children.filter((it) => touched.has(it[0]) || it[1].op === 'set'),
            }
          : patch,
      )
    }
    return [draft.finish(), draft.apply(own).finish()]
  }

  /** Drops the entries after a position. */
  truncate(position: number): void {
    const isShorter = position < this.entries.length
    this.cutAt(position)
    if (!isShorter) return
    const start = this.checkpoints[this.checkpoints.length - 1]!
    this.head = this.headAt(start.state)
    for (const { patch } of this.entries.slice(start.position)) this.head.apply(patch)
  }

  /** Replaces all that follows a position with the entries of a history that starts there. */
  graft(position: number, branch: History<E>): void {
    this.cutAt(position)
    this.entries = this.entries.concat(branch.entries)
    for (const checkpoint of branch.checkpoints.slice(1))
      this.checkpoints.push({ position: position + checkpoint.position, state: checkpoint.state })
    this.head = this.headAt(branch.latest)
  }

  /** Drops some entries, which must have left the state as it was. */
  remove(gone: ReadonlySet<E>): void {
    const entries: E[] = []
    const positions = new Map([[0, 0]])
    for (const [index, entry] of this.entries.entries())
      if (!gone.has(entry)) positions.set(index + 1, entries.push(entry))
    this.entries = entries
    this.checkpoints = this.checkpoints
      .filter(({ position }) => positions.has(position))
      .map(({ position, state }) => ({ position: positions.get(position)!, state }))
    this.changed()
  }

  /** Makes the state at a position the base, and drops the entries up to it. */
  fold(position: number, state = this.stateAt(position)): void {
    const later = this.checkpoints.filter((known) => known.position > position)
    this.checkpoints = [
      { position: 0, state },
      ...later.map((known) => ({ position: known.position - position, state: known.state })),
    ]
    this.baseId = this.idAt(position)
    this.entries = this.entries.slice(position)
    this.changed(Math.max(0, this.rising - position))
  }

  /** Starts again from a new base. */
  restart(base: unknown): void {
    this.checkpoints = [{ position: 0, state: base }]
    this.head = this.headAt(base)
    this.entries = []
    this.baseId = 0
    this.changed()
  }

  /** Corrects the latest state: the last entry's patch, or else the base, now leads to `state`. */
  amend(state: unknown, changes?: Partial<E>): void {
    const last = this.entries[this.entries.length - 1]
    if (last) {
      this.truncate(this.entries.length - 1)
      this.appendState({ ...last, ...changes }, state)
    } else {
      const { baseId } = this
      this.restart(state)
      this.baseId = baseId
    }
  }

  /** Appends an entry that has no patch yet, and leads to exactly this state. */
  appendState(entry: E, state: unknown): void {
    const { latest } = this
    const patch = makePatch(latest, state, { isEqual })
    if (patch?.op === 'edit') patch.result = state
    const same: Patch | undefined = latest === state ? undefined : { op: 'set', value: state }
    this.append({ ...entry, patch: patch ?? same }, { state, width: 0 })
  }

  /** The index of an entry, or -1. Ids rise, unless entries were reordered. */
  private search(id: number): number {
    const { entries } = this
    while (this.rising < entries.length) {
      if (this.rising > 0 && entries[this.rising]!.id < entries[this.rising - 1]!.id)
        return entries.findIndex((entry) => entry.id === id)
      this.rising++
    }
    const index = countLeading(entries, (entry) => entry.id < id)
    return entries[index]?.id === id ? index : -1
  }

  private cutAt(position: number): void {
    this.entries = this.entries.slice(0, position)
    this.checkpoints = this.checkpoints.filter((checkpoint) => checkpoint.position <= position)
    this.changed()
  }

  private headAt(state: unknown): Draft {
    return new Draft(state, { lastEdits: this.lastEdits })
  }

  /** The last state up to a position that needs no rebuilding. */
  private nearest(position: number): Checkpoint {
    let start = this.checkpoints[0]!
    for (const known of [...this.checkpoints, ...this.seeks]) {
      if (known.position <= position && known.position > start.position) start = known
    }
    // A patch that holds the whole state makes all before it needless.
    for (let at = position; at > start.position; at--) {
      const patch = this.entries[at - 1]?.patch
      if (patch?.op === 'set') return { position: at, state: patch.value }
      if (patch?.result) return { position: at, state: patch.result }
    }
    return start
  }

  private changed(rising = 0): void {
    this.forgetSeeks()
    this.rising = rising
    this.revision++
  }
}
