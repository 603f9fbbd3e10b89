import type { EditedObject, ExactPatch, SetObject } from '../../core/patch/make-patch.ts'
import { resultOf } from '../../core/patch/patch.ts'
import type { SplicedContainer } from '../../core/recording/source-finder.ts'
import type { Written } from '../../core/recording/written.ts'
import { type Contents, membersOf } from '../../core/values/contents.ts'
import { isObject } from '../../core/values/fields.ts'
import { isImmutableJs, type Shape, shapeOf } from '../../core/values/shape.ts'
import type { Note } from './note.ts'
import type { ObjectVersions } from './object-versions.ts'
import {
  isAsCopied,
  isDeeplyFrozen,
  isUnchangeable,
  membersOfCopy,
  type ShallowCopy,
  shallowCopy,
  withExtras,
} from './shallow-copy.ts'
import { sampleOf } from './sample.ts'
import { Trees } from './trees.ts'
import { canChangeUnseen } from './unseen-change.ts'

/** Tells objects that need no second look, because the audit watches them. */
type IsWatched = (value: object) => boolean

/** What the writing of a change has found out. */
export type WrittenChange = Pick<Written, 'slotInTree' | 'read' | 'splicedOf'>

/** For a container that has most of its children from one in the state. Those need no look. */
export type FindSpliced = (value: object, contents: Contents) => SplicedContainer | undefined

interface WalkOptions {
  /** It copies no more objects than this. */
  limit?: number
  written?: WrittenChange | undefined
  findSpliced?: FindSpliced
}

/** The note of a frozen object, and those of its members that may not be constant. */
type Frozen = [Note, unknown[]]

interface Walked {
  /** The objects that were compared with their copy or got one, if the walk was over an action. */
  copied: object[]
  /** Whether one of them differed from its copy. */
  hasChanged: boolean
  isComplete: boolean
  /** Its number. Later walks have higher ones. */
  walk: number
}

/** A getter or proxy can make up new objects without end. */
const MAX_DEPTH = 200_000
const NO_OPTIONS: WalkOptions = {}

/** Walks the app's values, and gives each object that is new or has changed a copy in `versions`. */
export class Observer {
  readonly trees: Trees
  private readonly versions: ObjectVersions
  private readonly onSeenAgain: (value: object) => void
  /** The walk over an action that was too large for it, and the version of that action. */
  private unfinished: { walk: number; version: number } | undefined = undefined
  private walks = 0

  constructor(versions: ObjectVersions, onSeenAgain: Observer['onSeenAgain']) {
    this.versions = versions
    this.onSeenAgain = onSeenAgain
    this.trees = new Trees(versions, (value, note, copy) => this.observeCaptured(value, note, copy))
  }

  /**
   * Copies all within an action that is new or has changed, but no more objects than `limit`. If that
   * is not complete, call `observeRest` after the reducer.
   */
  observe(action: object, isWatched: IsWatched, findSpliced: FindSpliced, limit: number): Walked {
    const { versions } = this
    versions.notes.addAction(action)
    const walk = ++this.walks
    this.unfinished = undefined
    this.trees.forgetGuests()
    const walked = this.walk([action], walk, isWatched, 'action', { limit, findSpliced })
    if (!walked.isComplete) this.unfinished = { walk, version: ++versions.version }
    return walked
  }

  observeRest(action: unknown, isWatched: IsWatched, written?: WrittenChange): void {
    this.walk([action], ++this.walks, isWatched, 'action', { written })
    this.unfinished = undefined
  }

  /** As `observe`, for a whole state: what looks deeply frozen is not walked. */
  observeState(state: unknown, isWatched: IsWatched = () => false): void {
    this.walk([state], ++this.walks, isWatched, 'state')
  }

  /** For a container that was rebuilt from patches. Its children need no look. */
  observeRebuilt(value: object): void {
    if (isDeeplyFrozen(value)) this.markConstant(this.versions.add(value, undefined))
    else this.versions.add(value, shallowCopy(value))
  }

  /** Whether that walk or a later one has copied an object, and another would find nothing new. */
  isCopiedSince(walk: number, value: object): boolean {
    return (this.versions.lookUp(value)?.walk ?? 0) >= walk && !isUnchangeable(value)
  }

  /** Copies those of some objects anew that have been mutated. Gives them. */
  observeIfMutated(objects: object[]): object[] {
    const { versions } = this
    const mutated = objects.filter(versions.isMutated)
    if (mutated.length === 0) return mutated
    this.observeMutated(new Set(mutated))
    // Immer freezes a payload. Run again, the reducer would write to these too, if only the same.
    for (const value of objects) {
      const note = versions.lookUp(value)!
      if (note.copy && !note.isConstant && !note.earlier && isUnchangeable(value))
        versions.supersede(value, note, shallowCopy(value) ?? note.copy, versions.version)
    }
    return mutated
  }

  /** Copies objects that have been mutated, and what is new within them. */
  observeMutated(objects: Set<object>): void {
    const isWatched = (value: object): boolean =>
      !objects.has(value) && !!this.versions.lookUp(value)
    this.walk([...objects], ++this.walks, isWatched, 'state')
  }

  /** As `observe`, for the objects that a patch brings. Their contents have been listed already. */
  observeChange(
    { patch, edited, set }: ExactPatch,
    isWatched: IsWatched,
    written?: WrittenChange,
  ): void {
    const { versions } = this
    const walk = ++this.walks
    if (patch) versions.scales.addIfLongText(resultOf(patch))
    for (let at = 0; at < edited.length; at++) {
      const { edit, result, contents } = edited[at]!
      edit.result = result
      for (let child = 0; child < edit.children.length; child++)
        versions.scales.addIfLongText(resultOf(edit.children[child]![1]))
      if (withExtras(result, contents)!.extras) versions.hasExtras = true
      const known = versions.lookUp(result)
      if (known?.copy && !isAsCopied(result, known.copy, contents)) {
        versions.supersede(result, known, contents, versions.version + 1)
        versions.version++
      }
      const observed = known ?? versions.add(result, contents, true)
      observed.walk = walk
    }
    if (set.length > 0 || versions.hasExtras)
      this.walk(rootsOf(set, edited), walk, isWatched, 'change', { written })
    for (let at = 0; at < edited.length; at++) {
      const it = edited[at]!
      if (isImmutableJs(it.contents) || isUnchangeable(it.result)) this.noteIfConstant(it)
    }
  }

  /** For an edit whose result cannot change, though an object within it may. */
  private noteIfConstant({ edit, source, result, contents }: EditedObject): void {
    const { versions } = this
    const observed = versions.lookUp(result)!
    if (observed.earlier) return
    const old = versions.lookUp(source)
    const doubtful = this.isConstant(source)
      ? edit.children.map(([, child]) => resultOf(child))
      : membersOfCopy(contents)
    observed.isConstant = this.areConstant(doubtful.concat(extrasOf(contents)))
    // The contents of a constant are kept only to save listing it again for the next patch.
    if (old?.isConstant) old.copy = undefined
  }

  private walk(
    roots: unknown[],
    walk: number,
    isWatched: IsWatched,
    origin: 'action' | 'state' | 'change',
    { limit = Infinity, written, findSpliced }: WalkOptions = NO_OPTIONS,
  ): Walked {
    const { versions } = this
    let pending = pushed(undefined, roots, 0)
    const copied: object[] = []
    let frozen: Frozen[] | undefined
    const nextVersion = versions.version + 1
    let isComplete = true
    let hasChanged = false
    while (pending) {
      const { value, depth, isInSample } = pending
      pending = pending.next
      // A tree that has just been written is observed but for its guests, and stays packed.
      const part = written?.slotInTree(value)
      if (part) {
        pending = pushed(pending, this.trees.takeGuests(part.tree!), depth)
        continue
      }
      let observed = versions.lookUp(value)
      if (observed) this.onSeenAgain(value)
      // A walk does not enter a tree that it takes for watched, and so would miss its guests.
      if (observed?.tree) pending = pushed(pending, this.trees.takeGuests(observed.tree), depth)
      if (observed && origin === 'state') observed.mayArchive = false
      if (observed && (observed.walk === walk || observed.isConstant || isWatched(value))) continue
      const cannotChange = isUnchangeable(value)
      if (
        !observed &&
        cannotChange &&
        (origin === 'state' || isWatched(value)) &&
        isDeeplyFrozen(value)
      ) {
        versions.add(value, undefined).isConstant = true
        continue
      }

      if (limit-- <= 0) break
      const shape = shapeOf(value)
      const copy = shallowCopy(value, shape, written?.read(value, shape))
      const contents = copy?.kind === 'whole' ? undefined : copy
      if (contents?.extras) versions.hasExtras = true
      const spliced = contents && (written?.splicedOf(value) ?? findSpliced?.(value, contents))
      if (spliced) this.onSeenAgain(spliced.source.value)
      const members = spliced
        ? membersOf(spliced.rest).concat(extrasOf(contents!))
        : membersOfCopy(copy)
      if (!observed) {
        observed = versions.add(value, copy, origin === 'action')
        this.weigh(shape, copy, members)
      } else if (copy && observed.copy && !isAsCopied(value, observed.copy, contents)) {
        const dispatchedAt = origin === 'action' ? this.dispatchedAt(observed) : undefined
        versions.supersede(value, observed, copy, dispatchedAt ?? nextVersion)
        hasChanged = true
      } else observed.copy ??= copy
      observed.walk = walk
      if (origin === 'action') copied.push(value)
      const isUnwatched = (!contents || contents.name !== undefined) && canChangeUnseen(value)
      versions.hasUnwatched ||= isUnwatched
      const isFixed = (cannotChange && !isUnwatched) || isImmutableJs(shape)
      if (!copy) this.markConstant(observed)
      else if (isFixed && contents && !observed.earlier)
        (frozen ??= []).push([observed, spliced ? this.doubtfulOf(spliced, members) : members])
      if (depth === MAX_DEPTH) continue
      const sample =
        limit < Infinity ? sampleOf(members, limit, isInSample, this.needsCopy) : undefined
      if (sample) isComplete = false
      pending = pushed(pending, sample ?? members, depth + 1, isInSample || !!sample)
    }
    isComplete &&= limit >= 0
    if (isComplete && frozen) this.markConstants(frozen.reverse())
    if (hasChanged) versions.version = nextVersion
    return { copied, hasChanged, isComplete, walk }
  }

  /** True for an object that is new, or that only earlier actions have had and that can change. */
  private readonly needsCopy = (value: unknown): boolean => {
    if (!isObject(value)) return false
    const note = this.versions.peek(value)
    return !note || (!note.isConstant && note.tree?.isPlaced === false)
  }

  private weigh(shape: Shape, copy: ShallowCopy | undefined, members: unknown[]): void {
    const { scales } = this.versions
    scales.addCopy(copy)
    if (shape.kind === 'binary') scales.addBufferOf(shape.content)
    for (let at = 0; at < members.length; at++) scales.addIfLongText(members[at])
  }

  /** Takes frozen objects, children first. */
  private markConstants(frozen: Frozen[]): void {
    for (const [note, doubtful] of frozen) if (this.areConstant(doubtful)) this.markConstant(note)
  }

  /** What a container has from a constant is constant too. */
  private doubtfulOf({ source, kept }: SplicedContainer, added: unknown[]): unknown[] {
    return this.isConstant(source.value) ? added : added.concat(kept)
  }

  /**
   * The version of a large action, if this part of it was not looked at before the reducer ran. A
   * change there counts as made before the dispatch, as the action's text has it.
   */
  private dispatchedAt({ walk }: Note): number | undefined {
    return this.unfinished && walk < this.unfinished.walk ? this.unfinished.version : undefined
  }

  private observeCaptured(value: object, note: Note, copy: ShallowCopy | undefined): void {
    const { versions } = this
    const contents = copy?.kind === 'whole' ? undefined : copy
    if (note.serial) this.onSeenAgain(value)
    else note.serial = versions.count + 1 + note.index
    if (note.copy && !isAsCopied(value, note.copy, contents))
      versions.supersede(
        value,
        note,
        copy ?? shallowCopy(value)!,
        this.dispatchedAt(note) ?? ++versions.version,
      )
    else if (copy) note.copy ??= copy
    else if (!note.earlier) this.markConstant(note)
  }

  private markConstant(observed: Note): void {
    observed.isConstant = true
    observed.copy = undefined
  }

  private areConstant(members: unknown[]): boolean {
    return members.every((member) => !isObject(member) || this.isConstant(member))
  }

  private isConstant(value: object): boolean {
    return this.versions.peek(value)?.isConstant ?? isDeeplyFrozen(value)
  }
}

/** The objects that a walk has yet to visit. Most walks have one, for which a list costs more. */
interface Pending {
  value: object
  depth: number
  isInSample: boolean
  next: Pending | undefined
}

function pushed(
  next: Pending | undefined,
  members: unknown[],
  depth: number,
  isInSample = false,
): Pending | undefined {
  for (let at = 0; at < members.length; at++) {
    const value = members[at]
    if (isObject(value)) next = { value, depth, isInSample, next }
  }
  return next
}

/** What a patch sets and, as no patch leads there, what lies in an extra field. */
function rootsOf(set: SetObject[], edited: EditedObject[]): unknown[] {
  const roots: unknown[] = set.map(({ value }) => value)
  for (let at = 0; at < edited.length; at++) {
    const extras = extrasOf(edited[at]!.contents)
    if (extras.length > 0) roots.push(...extras)
  }
  return roots
}

function extrasOf(copy: ShallowCopy): unknown[] {
  return copy.kind !== 'whole' && copy.extras ? [...copy.extras.values()] : []
}
