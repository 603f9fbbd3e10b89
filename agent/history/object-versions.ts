import type { EditedObject, ExactPatch, SetObject } from '../../core/patch/make-patch.ts'
import { resultOf } from '../../core/patch/patch.ts'
import type { Slots } from '../../core/recording/lineage.ts'
import { type Contents, contentsOf } from '../../core/values/contents.ts'
import { isObject } from '../../core/values/fields.ts'
import type { PlainTree, TreeWriter } from '../../core/values/plain-tree.ts'
import { isImmutableJs, shapeOf } from '../../core/values/shape.ts'
import { Archive } from './archive.ts'
import { Capture } from './capture.ts'
import { MutationLog } from './mutation-log.ts'
import type { Note } from './note.ts'
import { ObjectNotes } from './object-notes.ts'
import { emptyTree } from './packed-trees.ts'
import {
  emptyLike,
  fill,
  isAsCopied,
  isDeeplyFrozen,
  isFrozen,
  membersOfCopy,
  type ShallowCopy,
  shallowCopy,
  widthOf,
  withExtras,
} from './shallow-copy.ts'
import { canChangeUnseen } from './unseen-change.ts'

/** Tells objects that need no second look, because the audit watches them. */
type IsWatched = (value: object) => boolean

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
const SAMPLED_ROWS = 16
const BYTES_PER_OBJECT = 400
const BYTES_PER_MEMBER = 24

/**
 * The history holds the app's own objects, and the app may mutate them. So each object that is not
 * frozen has a shallow copy here, and gets another whenever it is found changed. A version number
 * then names how all objects were at one moment:
 *
 *   version 0   list is [1]
 *   list.push(2) is found
 *   version 1   list is [1, 2], and its copy for version 0 stays
 *
 * A version also starts wherever a mutation may yet turn out to have happened.
 */
export class ObjectVersions implements Slots {
  version = 0
  readonly mutations = new MutationLog()
  /** Whether some object has an extra field, in which no place is noted. */
  hasExtras = false
  /** Whether one of the objects can change in a way that no copy would show. */
  hasUnwatched = false
  /** How many objects have been seen. */
  count = 0
  /** The versions that someone can still ask for: from `oldest` on, and those in `kept`. */
  needed = { oldest: 0, kept: [0] }
  readonly notes = new ObjectNotes()
  readonly archive = new Archive(this.notes, this.mutations)
  private readonly capturing = new Capture(this.notes, (value, note, contents) =>
    this.observeCaptured(value, note, contents),
  )
  /** The walk over an action that was too large for it, and the version of that action. */
  private unfinished: { walk: number; version: number } | undefined = undefined
  private walks = 0
  private weight = 0
  private readonly onSeenAgain: (value: object) => void

  constructor(onSeenAgain: (value: object) => void) {
    this.onSeenAgain = onSeenAgain
  }

  /** Undefined for an object that has not been observed. */
  lookUp(value: object): Note | undefined {
    const note = this.notes.get(value)
    return note?.serial ? note : undefined
  }

  /** As `lookUp`, for one look: what is written to the note may be lost. */
  peek(value: object): Note | undefined {
    const note = this.notes.peek(value)
    return note?.serial ? note : undefined
  }

  slotOf(value: object): Note | undefined {
    return this.notes.get(value)
  }

  makeSlot(value: object): Note {
    return this.notes.getOrAdd(value)
  }

  /** Observes a value and gives its text, if it is a plain tree. */
  capture(root: object, writer: TreeWriter): [PlainTree, string] | undefined {
    const { capturing } = this
    const known = capturing.findAgain(root, writer)
    const tree = known ?? emptyTree(this.count + 1)
    if (known) this.notes.packed.renew(known, this.count + 1)
    else tree.text = capturing.run(root, tree, writer)
    const { text, parents, valueCount } = tree
    this.count += parents.length
    if (text === undefined && !capturing.hasMovedNotes) return undefined
    tree.version = this.version
    this.weight += parents.length * BYTES_PER_OBJECT + valueCount * BYTES_PER_MEMBER
    return text === undefined ? undefined : [tree, text]
  }

  copyAt(observed: Note | undefined, version: number): ShallowCopy | undefined {
    return observed?.earlier?.find(({ until }) => version < until)?.copy ?? observed?.copy
  }

  /** The last audit that found an object as it was at a version. */
  lastAuditOf(value: object, version: number): number {
    const note = this.peek(value)
    return (note?.earlier?.find(({ until }) => version < until) ?? note)?.audit ?? 0
  }

  contentsAt(value: object, version: number): Contents | undefined {
    const copy = this.copyAt(this.lookUp(value), version)
    if (!copy) return contentsOf(value)
    return copy.kind === 'whole' ? undefined : copy
  }

  /** The object itself or, if it has changed since that version, one with its children of then. */
  asItWas(value: object, version: number): object {
    const copy = this.copyAt(this.lookUp(value), version)
    if (!copy || isAsCopied(value, copy)) return value
    const old = emptyLike(value, copy)
    fill(old, value, copy, (child) => child)
    return old
  }

  /** For an object that is in no state any more. */
  forget(value: object): void {
    const note = this.lookUp(value)
    if (!note) return
    note.serial = 0
    note.copy = undefined
    note.earlier &&= undefined
  }

  /** An archived object may be mutated unseen, and come back. So a new version starts here. */
  closeArchive(): void {
    if (this.archive.close(this.version + 1)) this.version++
  }

  /** The first version at which all objects were as at this one. */
  firstLike(version: number): number {
    this.archive.recall(0)
    return this.mutations.firstLike(version)
  }

  /** No version before this one can be asked for any more, but for those in `needed.kept`. */
  forgetBefore(version: number): void {
    this.needed.oldest = version
    this.archive.forgetBefore(version)
    this.mutations.forgetBefore(version)
  }

  /** About how many bytes the objects that were seen since the last call keep alive. */
  takeWeight(): number {
    const { weight } = this
    this.weight = 0
    return weight
  }

  /**
   * Copies all within an action that is new or has changed, but no more objects than `limit`. If that
   * is not complete, call `observeRest` after the reducer.
   */
  observe(action: object, isWatched: IsWatched, limit: number): Walked {
    this.notes.addAction(action)
    const walk = ++this.walks
    this.unfinished = undefined
    const walked = this.walk([action], walk, isWatched, 'action', limit)
    if (!walked.isComplete) this.unfinished = { walk, version: ++this.version }
    return walked
  }

  observeRest(action: unknown, isWatched: IsWatched): void {
    this.walk([action], ++this.walks, isWatched, 'action')
    this.unfinished = undefined
  }

  /** As `observe`, for a whole state: what looks deeply frozen is not walked. */
  observeState(state: unknown, isWatched: IsWatched = () => false): void {
    this.walk([state], ++this.walks, isWatched, 'state')
  }

  /** Whether an object differs from its latest copy. */
  readonly isMutated = (value: object): boolean => {
    const copy = this.lookUp(value)?.copy
    return !!copy && !isAsCopied(value, copy)
  }

  /** Whether that walk or a later one has copied an object, and another would find nothing new. */
  isCopiedSince(walk: number, value: object): boolean {
    return (this.lookUp(value)?.walk ?? 0) >= walk && !isFrozen(value)
  }

  /** Copies those of some objects anew that have been mutated. Gives them. */
  observeIfMutated(objects: object[]): object[] {
    const mutated = objects.filter(this.isMutated)
    if (mutated.length === 0) return mutated
    this.observeMutated(new Set(mutated))
    // Immer freezes a payload. Run again, the reducer would write to these too, if only the same.
    for (const value of objects) {
      const note = this.lookUp(value)!
      if (note.copy && !note.isConstant && !note.earlier && isFrozen(value))
        this.supersede(note, shallowCopy(value) ?? note.copy, this.version)
    }
    return mutated
  }

  /** Copies objects that have been mutated, and what is new within them. */
  observeMutated(objects: Set<object>): void {
    const isWatched = (value: object): boolean => !objects.has(value) && !!this.lookUp(value)
    this.walk([...objects], ++this.walks, isWatched, 'state')
  }

  /** As `observe`, for the objects that a patch brings. Their contents have been listed already. */
  observeChange({ edited, set }: ExactPatch, isWatched: IsWatched): void {
    const walk = ++this.walks
    for (let at = 0; at < edited.length; at++) {
      const { edit, result, contents } = edited[at]!
      edit.result = result
      if (withExtras(result, contents)!.extras) this.hasExtras = true
      const known = this.lookUp(result)
      if (known?.copy && !isAsCopied(result, known.copy, contents)) {
        this.supersede(known, contents, this.version + 1)
        this.version++
      }
      const observed = known ?? this.add(result, contents, true)
      observed.walk = walk
    }
    if (set.length > 0 || this.hasExtras) this.walk(rootsOf(set, edited), walk, isWatched, 'change')
    for (let at = 0; at < edited.length; at++) {
      const it = edited[at]!
      if (isImmutableJs(it.contents) || isFrozen(it.result)) this.noteIfConstant(it)
    }
  }

  /** For an edit whose result cannot change, though an object within it may. */
  private noteIfConstant({ edit, source, result, contents }: EditedObject): void {
    const observed = this.lookUp(result)!
    if (observed.earlier) return
    const old = this.lookUp(source)
    const wasConstant = old ? old.isConstant : isDeeplyFrozen(source)
    const doubtful = wasConstant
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
    limit = Infinity,
  ): Walked {
    let pending = pushed(undefined, roots, 0)
    const copied: object[] = []
    let frozen: Note[] | undefined
    const nextVersion = this.version + 1
    let isComplete = true
    let hasChanged = false
    while (pending) {
      const { value, depth } = pending
      pending = pending.next
      let observed = this.lookUp(value)
      if (observed) this.onSeenAgain(value)
      if (observed && origin === 'state') observed.mayArchive = false
      if (observed && (observed.walk === walk || observed.isConstant || isWatched(value))) continue
      const cannotChange = isFrozen(value)
      if (
        !observed &&
        cannotChange &&
        (origin === 'state' || isWatched(value)) &&
        isDeeplyFrozen(value)
      ) {
        this.add(value, undefined).isConstant = true
        continue
      }

      if (limit-- <= 0) break
      const shape = shapeOf(value)
      const copy = shallowCopy(value, shape)
      const members = membersOfCopy(copy)
      const contents = copy?.kind === 'whole' ? undefined : copy
      if (contents?.extras) this.hasExtras = true
      if (!observed) {
        observed = this.add(value, copy, origin === 'action')
        this.weight += weightOf(copy)
      } else if (copy && observed.copy && !isAsCopied(value, observed.copy, contents)) {
        const dispatchedAt = origin === 'action' ? this.dispatchedAt(observed) : undefined
        this.supersede(observed, copy, dispatchedAt ?? nextVersion)
        hasChanged = true
      } else observed.copy ??= copy
      observed.walk = walk
      if (origin === 'action') copied.push(value)
      const isUnwatched = (!contents || contents.name !== undefined) && canChangeUnseen(value)
      this.hasUnwatched ||= isUnwatched
      const isFixed = (cannotChange && !isUnwatched) || isImmutableJs(shape)
      if (!copy) this.markConstant(observed)
      else if (isFixed && contents && !observed.earlier) (frozen ??= []).push(observed)
      if (depth === MAX_DEPTH) continue
      // The walk would end within it. A few rows are enough to show a reducer that writes to each.
      const isSampled = members.length > limit && isObject(members[0]) && !this.lookUp(members[0])
      if (isSampled) isComplete = false
      pending = pushed(pending, isSampled ? sampleOf(members) : members, depth + 1)
    }
    isComplete &&= limit >= 0
    if (isComplete && frozen) this.markConstants(frozen.reverse())
    if (hasChanged) this.version = nextVersion
    return { copied, hasChanged, isComplete, walk }
  }

  /** Takes frozen objects, children first. */
  private markConstants(notes: Note[]): void {
    for (const note of notes)
      if (this.areConstant(membersOfCopy(note.copy))) this.markConstant(note)
  }

  /**
   * The version of a large action, if this part of it was not looked at before the reducer ran. A
   * change there counts as made before the dispatch, as the action's text has it.
   */
  private dispatchedAt({ walk }: Note): number | undefined {
    return this.unfinished && walk < this.unfinished.walk ? this.unfinished.version : undefined
  }

  private observeCaptured(value: object, note: Note, contents: Contents | undefined): void {
    if (note.serial) this.onSeenAgain(value)
    else note.serial = this.count + 1 + note.index
    if (note.copy && !isAsCopied(value, note.copy, contents))
      this.supersede(
        note,
        contents ?? contentsOf(value)!,
        this.dispatchedAt(note) ?? ++this.version,
      )
    else if (contents) note.copy ??= contents
    else if (!note.earlier) this.markConstant(note)
  }

  private add(value: object, copy: ShallowCopy | undefined, mayArchive = false): Note {
    const note = this.makeSlot(value)
    note.serial = ++this.count
    note.copy = copy
    note.mayArchive = mayArchive
    return note
  }

  private supersede(observed: Note, copy: ShallowCopy, until: number): void {
    const { oldest, kept } = this.needed
    const earlier = observed.earlier ?? []
    // Looking through a long list at every mutation would take quadratic time.
    const isLongEnough = (earlier[kept.length + 1]?.until ?? Infinity) <= oldest
    observed.earlier = isLongEnough
      ? earlier.filter(
          (old, at) =>
            old.until > oldest ||
            kept.some((version) => version < old.until && version >= (earlier[at - 1]?.until ?? 0)),
        )
      : earlier
    observed.earlier.push({ until, copy: observed.copy!, audit: observed.audit })
    this.mutations.add(until)
    observed.copy = copy
    this.weight += weightOf(copy)
  }

  private markConstant(observed: Note): void {
    observed.isConstant = true
    observed.copy = undefined
  }

  private areConstant(members: unknown[]): boolean {
    return members.every(
      (member) => !isObject(member) || (this.lookUp(member)?.isConstant ?? isDeeplyFrozen(member)),
    )
  }
}

/** The objects that a walk has yet to visit. Most walks have one, for which a list costs more. */
interface Pending {
  value: object
  depth: number
  next: Pending | undefined
}

function pushed(next: Pending | undefined, members: unknown[], depth: number): Pending | undefined {
  for (let at = 0; at < members.length; at++) {
    const value = members[at]
    if (isObject(value)) next = { value, depth, next }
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

function weightOf(copy: ShallowCopy | undefined): number {
  return BYTES_PER_OBJECT + widthOf(copy) * BYTES_PER_MEMBER
}

function sampleOf(members: unknown[]): unknown[] {
  const step = Math.ceil(members.length / SAMPLED_ROWS)
  return members.filter((_, at) => at % step === 0)
}

function extrasOf(copy: ShallowCopy): unknown[] {
  return copy.kind !== 'whole' && copy.extras ? [...copy.extras.values()] : []
}
