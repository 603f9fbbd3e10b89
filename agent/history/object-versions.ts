import { type Contents, contentsOf, WIDE_OBJECT } from '../../core/values/contents.ts'
import { RecentMap } from '../../core/values/recent-map.ts'
import { Archive } from './archive.ts'
import { Holders } from './holders.ts'
import { MutationLog } from './mutation-log.ts'
import { earlierCopyAt, type Note } from './note.ts'
import { ObjectNotes } from './object-notes.ts'
import { Scales } from './scales.ts'
import {
  emptyLike,
  fill,
  isAsCopied,
  isCollection,
  isUnchangeable,
  membersOfCopy,
  type ShallowCopy,
} from './shallow-copy.ts'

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
export class ObjectVersions {
  version = 0
  readonly mutations = new MutationLog()
  /** Whether some object has an extra field, in which no place is noted. */
  hasExtras = false
  /** Whether one of the objects can change in a way that no copy would show. */
  hasUnwatched = false
  /** While it is set, it gets each object that is found mutated. */
  found: Set<object> | undefined = undefined
  /** How many objects have been seen. */
  count = 0
  /** The versions that someone can still ask for: from `oldest` on, and those in `kept`. */
  needed = { oldest: 0, kept: [0] }
  readonly notes = new ObjectNotes()
  readonly archive = new Archive(this.notes, this.mutations)
  readonly holders = new Holders(this.notes)
  readonly scales = new Scales()
  /** A constant has no copy, and each action that holds one of its rows would list it again. */
  private readonly listings = new RecentMap<Contents>()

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

  copyAt(observed: Note | undefined, version: number): ShallowCopy | undefined {
    return (earlierCopyAt(observed, version) ?? observed)?.copy
  }

  /** The last audit that found an object as it was at a version. */
  lastAuditOf(value: object, version: number): number {
    const note = this.peek(value)
    return (earlierCopyAt(note, version) ?? note)?.audit ?? 0
  }

  contentsAt(value: object, version: number): Contents | undefined {
    const copy = this.copyAt(this.lookUp(value), version)
    if (!copy) return this.listings.get(value) ?? this.list(value)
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

  /** Whether an object differs from its latest copy. */
  readonly isMutated = (value: object): boolean => {
    const copy = this.lookUp(value)?.copy
    return !!copy && !isAsCopied(value, copy)
  }

  /** Notes an object that has not been observed. */
  add(value: object, copy: ShallowCopy | undefined, mayArchive = false): Note {
    const note = this.notes.getOrAdd(value)
    note.serial = ++this.count
    note.copy = copy
    note.mayArchive = mayArchive
    return note
  }

  /** For an object that has changed: its last copy was valid before version `until`. */
  supersede(value: object, observed: Note, copy: ShallowCopy, until: number): void {
    const { oldest, kept } = this.needed
    const earlier = observed.earlier ?? []
    // Looking through a long list at every mutation would take quadratic time.
    const middle = earlier[kept.length + Math.ceil(earlier.length / 2)]
    const isHalfOutdated = !!middle && middle.until <= oldest
    observed.earlier = isHalfOutdated
      ? earlier.filter(
          (old, at) =>
            old.until > oldest ||
            kept.some((version) => version < old.until && version >= (earlier[at - 1]?.until ?? 0)),
        )
      : earlier
    observed.earlier.push({ until, copy: observed.copy!, audit: observed.audit })
    this.mutations.add(until)
    observed.copy = copy
    this.found?.add(value)
    this.holders.update(value, membersOfCopy(copy))
    this.scales.addCopy(copy)
  }

  private list(value: object): Contents | undefined {
    const contents = contentsOf(value)
    if (!contents || contents.values.length < WIDE_OBJECT) return contents
    const isFixed = isCollection(contents) || isUnchangeable(value)
    return isFixed ? this.listings.add(value, contents) : contents
  }
}
