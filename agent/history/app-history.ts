import type { Action, Entry, Held, Warning } from '../../core/history/entry.ts'
import { History } from '../../core/history/history.ts'
import type { ExactPatch } from '../../core/patch/make-patch.ts'
import { dropSteps, type Edit } from '../../core/patch/patch.ts'
import type { Rebuilt } from '../../core/recording/records.ts'
import type { Unaudited } from './audit.ts'
import { ObjectVersions } from './object-versions.ts'
import { Observer, type WrittenChange } from './observer.ts'
import { type KeepPlace, releaseTrees } from './release.ts'
import { Retention } from './retention.ts'

/**
 * One of the app's values, and a version of `ObjectVersions`. A `PastView` shows it as it was then.
 */
export interface Past<Value = unknown> {
  value: Value
  version: number
  /** Why it is not a state that the app had. */
  rebuilt?: Rebuilt | undefined
}

export interface PastAction extends Past<Action> {
  held?: Held[] | undefined
  /** What it holds of the state had been mutated by the time of its dispatch. */
  bringsMutation?: boolean
  /** It is kept as it was dispatched, and the mutations before it have since been rearranged. */
  isOutdated?: boolean
  unaudited?: Unaudited | undefined
}

export interface PausedAction extends PastAction {
  /** About how many bytes it keeps alive. */
  weight: number
}

interface Outcome {
  before: Past
  after: Past
  /** Set if the states are from a recording: makes a value of theirs one for the app. */
  own?: (value: unknown) => unknown
}

/** An entry with the app's own action, and a patch that holds the app's own objects. */
export interface AppEntry extends Entry {
  /** The versions of the action, before the reducer ran, and of the state after it. */
  actionVersion: number
  version: number
  /** The objects that the reducer made have higher serials than this. */
  lastSerial: number
  /** About how many bytes it keeps alive. */
  weight: number
  rebuilt?: Rebuilt | undefined
  /** For a pause: the actions that it stands for, unless they cannot run again. */
  paused?: PausedAction[] | undefined
  unaudited?: Unaudited | undefined
  /** At how many paths the state was mutated with it, or later while it was the last. */
  mutatedPaths?: number | undefined
  /** Its reducer threw when it last ran. Unlike `error`, this outlasts a skip. */
  hadThrown?: boolean
  /** It is skipped, and yet its text has a change, which a mutation made. */
  hasChange?: boolean | undefined
  /** What its action holds of the state had been mutated just before the dispatch. */
  bringsMutation?: boolean | undefined
  /** Its action was too large to copy before the reducer ran, which may have changed it unseen. */
  isSampled?: boolean
  /** Why the action is not the one that was dispatched, as after an import. */
  incomplete?: string | undefined
  /**
   * Its action is incomplete only by stand-ins, not by secrets, so the reducer may still run it.
   */
  hasOnlyStandIns?: boolean
  /** For an entry that no reducer can repeat: the states around it when it first happened. */
  outcome?: Outcome | undefined
}

/** A release takes a walk over the state, and so waits until this share of the budget is folded. */
const RELEASED_SHARE = 1 / 8

/** The past that the app can be given back: its own actions and states, as many as fit. */
export class AppHistory extends History<AppEntry> {
  readonly versions = new ObjectVersions()
  readonly observer = new Observer(this.versions, (value) => this.retention.pin(value))
  private readonly retention: Retention
  readonly budget: number
  private baseNotes: Omit<Past, 'value'> = { version: 0 }
  private weight = 0
  private highestFoldedId = 0
  /** The weight of the entries that were folded since trees were last released. */
  private unreleasedWeight = 0

  /** `budget` is about how many bytes it may keep alive. */
  constructor(budget: number) {
    super(undefined)
    this.budget = budget
    this.retention = new Retention(budget / 2, this.versions, () => this.forgetSeeks())
  }

  /** Starts again from a state that has been observed. */
  startAt({ value, ...notes }: Past): void {
    this.retention.pinLatest(value)
    this.retention.thin(0)
    this.restart(value)
    this.baseNotes = notes
    this.takeWeight()
    this.weight = 0
    this.highestFoldedId = 0
    this.versions.forgetBefore(notes.version)
    // The next writer notes all places anew.
    this.release(Infinity, [value], () => {})
  }

  /** Whether an id that the history lacks could be a folded entry's, and not one that never was. */
  mayHaveFolded(id: number): boolean {
    return id >= 0 && id <= this.highestFoldedId
  }

  /** Takes in the objects of a patch that is to be an entry's. */
  observe(exact: ExactPatch, isWatched: (value: object) => boolean, written?: WrittenChange): void {
    const { retention } = this
    const { edited } = exact
    for (let at = 0; at < edited.length; at++) retention.add(edited[at]!)
    this.observer.observeChange(exact, isWatched, written)
    // An edit that holds its result for good is never applied.
    for (let at = 0; at < edited.length; at++)
      if (!retention.isLoose(edited[at]!.result)) dropSteps(edited[at]!.edit)
  }

  /** Call with the patch that led to the latest state. */
  forgetReplaced({ edited }: ExactPatch): void {
    for (let at = 0; at < edited.length; at++) {
      const { source } = edited[at]!
      if (this.retention.forget(source)) this.versions.forget(source)
    }
  }

  /** Call only if all that the latest entry's patch replaced has left the state. */
  archiveLatest({ edited }: ExactPatch, action: Action): void {
    const { retention, versions } = this
    // A container that is let go of is rebuilt from its source, at any time.
    for (let at = 0; at < edited.length; at++) {
      const { source, result } = edited[at]!
      if (!retention.isLoose(source) && !retention.isLoose(result))
        versions.archive.addReplaced(source)
    }
    versions.archive.addAction(action)
    versions.closeArchive()
  }

  /** Holds on to all of a state. */
  pin(state: unknown): void {
    this.retention.pin(state)
  }

  /** The bytes that have come to be kept since the last call, for an entry to account for. */
  takeWeight(): number {
    return this.versions.scales.take() + this.retention.takePinnedWeight()
  }

  /** Appends to this history, or to a branch that is to replace a part of it. */
  add(entry: AppEntry, state: unknown, branch: History<AppEntry> = this): void {
    const { retention } = this
    if (branch.append(entry, { state, width: retention.unpinnedWidth })) retention.pinLatest(state)
    entry.weight += this.takeWeight()
    if (branch === this) this.weight += entry.weight
  }

  override graft(position: number, branch: History<AppEntry>): void {
    // No fold would ever release the trees of the entries that go.
    this.versions.notes.unpackTreesAfter(this.entries[position]?.lastSerial ?? Infinity)
    super.graft(position, branch)
    this.weight = this.entries.reduce((sum, { weight }) => sum + weight, 0)
  }

  override remove(gone: ReadonlySet<AppEntry>): void {
    this.retention.pin(this.latest)
    // One that goes may have put a copy of the state in its place, on which the next patch builds.
    let isDetached = false
    for (const [index, entry] of this.entries.entries()) {
      if (gone.has(entry)) isDetached ||= !!entry.patch
      else if (isDetached) {
        const { value } = this.pastAt(index + 1)
        entry.patch = { op: 'set', value }
        this.retention.pin(value)
        isDetached = false
      }
    }
    super.remove(gone)
    for (const { weight } of gone) {
      this.weight -= weight
      this.unreleasedWeight += weight
    }
  }

  /** The latest state was mutated, and is from now on meant as it is at this version. */
  amendLatest(version: number, bytes: number, warnings: Warning[]): void {
    const last = this.entries[this.entries.length - 1]
    const { latest } = this
    this.retention.pin(latest)
    const weight = bytes + this.takeWeight()
    if (!last) return void (this.baseNotes.version = version)
    last.version = version
    last.mutatedPaths = (last.mutatedPaths ?? 0) + warnings.length
    last.warnings = (last.warnings ?? []).concat(warnings)
    last.patch = { op: 'set', value: latest }
    last.weight += weight
    this.weight += weight
  }

  /**
   * A mutation has been found that came after the entry with this id, and that the recording puts
   * at a position. It may have come earlier, so the states between are labelled.
   */
  markUncertain(since: number, position: number, branch: History<AppEntry> = this): void {
    for (let at = position - 1; at >= 0 && branch.idAt(at) !== since; at--) {
      const notes = branch.entries[at - 1] ?? (branch === this ? this.baseNotes : undefined)
      if (!notes || notes.rebuilt === 'uncertain') return
      notes.rebuilt = 'uncertain'
    }
  }

  pastAt(position: number): Past {
    const { version, rebuilt } = this.notesAt(position)
    return { value: this.stateAt(position), version, rebuilt }
  }

  /** Wide containers that were thinned out are rebuilt. */
  override stateAt(position: number): unknown {
    const { version } = this.notesAt(position)
    const lastEdits = new Map<object, Edit>()
    const asItWas = (value: object): object => this.versions.asItWas(value, version)
    const state = super.stateAt(position, { asItWas, lastEdits })
    for (const rebuilt of lastEdits.keys()) this.observer.observeRebuilt(rebuilt)
    return state
  }

  /** Thins out the oldest states until the history fits the budget, or few are left. */
  thin(): void {
    const { budget } = this
    const room = Math.min(budget / 2, budget - this.weight)
    this.retention.thin(Math.max(room, budget / 8))
  }

  /** How many of the oldest entries have to go. Going well under the budget makes that rare. */
  countOverBudget(): number {
    const { budget } = this
    let weight = this.weight + this.retention.weight
    if (weight <= budget) return 0
    let count = 0
    while (weight > budget * 0.75 && count < this.entries.length - 1)
      weight -= this.entries[count++]!.weight
    return count
  }

  /** Makes the state at a position the base. `committed` is a state that can still be asked for. */
  foldUpTo(position: number, committed: unknown, keepPlace: KeepPlace): void {
    // The edits that go could no longer be pinned, so what they made is pinned now.
    this.retention.pin(this.latest)
    const { value, ...notes } = this.pastAt(position)
    for (const { id, weight } of this.entries.slice(0, position)) {
      this.weight -= weight
      this.unreleasedWeight += weight
      this.highestFoldedId = Math.max(this.highestFoldedId, id)
    }
    this.fold(position, value)
    this.baseNotes = notes
    this.versions.forgetBefore(notes.version)
    // The containers of the entries that went would keep their rows alive, which count no more.
    const serial = this.entries[0]?.lastSerial ?? 0
    this.retention.thin(Infinity, serial)
    if (this.unreleasedWeight > this.budget * RELEASED_SHARE)
      this.release(serial, [value, committed], keepPlace)
  }

  private notesAt(position: number): Omit<Past, 'value'> {
    return this.entries[position - 1] ?? this.baseNotes
  }

  /**
   * Lets go of the trees that were packed up to a serial. The base is all the states that need a
   * look: a later one has only its objects, and those that were observed for a later entry.
   */
  private release(serial: number, states: unknown[], keepPlace: KeepPlace): void {
    const { versions } = this
    this.unreleasedWeight = 0
    const trees = versions.notes.packed.upTo(serial)
    if (trees.length === 0) return
    versions.archive.recall(this.baseNotes.version)
    releaseTrees(versions, trees, states, keepPlace)
  }
}
