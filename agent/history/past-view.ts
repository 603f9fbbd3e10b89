import { isObject } from '../../core/values/fields.ts'
import { fillChildren } from '../../core/values/fill.ts'
import { keepHiddenClass } from '../../core/values/hidden-classes.ts'
import { Description } from './description.ts'
import type { Note } from './note.ts'
import type { ObjectVersions } from './object-versions.ts'
import { remake } from './remake.ts'
import { type Replacer, replaceWithin } from './replace-within.ts'
import { MANY_MEMBERS, Replacements } from './replacements.ts'
import {
  emptyLike,
  fill,
  isAsCopied,
  isCollection,
  isCopyable,
  isDeeplyFrozen,
  isFrozen,
  isUnchangeable,
  membersOfCopy,
  type ShallowCopy,
  shallowCopy,
  withChildren,
} from './shallow-copy.ts'
import { canChangeUnseen } from './unseen-change.ts'

export interface ViewOptions {
  /**
   * `app`: what cannot be copied stays as it is now. `record`: it is described instead.
   * `reducer`: as for the app, but all that could be mutated is a copy.
   */
  purpose: 'app' | 'record' | 'reducer'
  /** Tells objects that are known to be unchanged, with all that is within them. */
  isIntact?: (observed: Note, value: object) => boolean
  /** With it, only the objects that pass are looked at: those that may be or hold a mutated one. */
  mayHold?: ((value: object) => boolean) | undefined
  /** Gives a copy that was made before, to be used again. */
  reuse?: (original: object) => object | undefined
  onCopy?: (original: object, copy: object) => void
}

interface Part {
  copy: ShallowCopy
  members: unknown[]
  isReplaced: boolean
  /** It has been mutated or frozen since, and so was not frozen then. */
  isMutated?: boolean
  reused?: object
  remade?: object | undefined
}

/**
 * Shows the app's values as they were at one version. What has not been mutated since is the app's
 * own object; what has, and whatever holds it, is a copy of the same class.
 */
export class PastView implements Replacer<Part> {
  readonly version: number
  /** Set if some object could not be put back as it was, or may have changed unseen. */
  flaw: 'incomplete' | 'unwatched' | undefined = undefined
  private readonly versions: ObjectVersions
  private readonly options: ViewOptions
  private readonly results = new Replacements()
  /** For some objects, what the latest state has in their place. */
  private readonly successors = new Map<unknown, object>()

  constructor(versions: ObjectVersions, version: number, options: ViewOptions) {
    this.versions = versions
    this.version = version
    this.options = options
  }

  /** For a state, `latest` saves a look at each row that is still in the same place. */
  of(value: unknown, latest?: unknown): unknown {
    this.versions.archive.recall(this.version)
    if (isObject(latest)) this.successors.set(value, latest)
    const result = replaceWithin(value, this, this.results)
    this.successors.clear()
    return result
  }

  open(value: object): Part | undefined {
    const { purpose, reuse, mayHold } = this.options
    if (mayHold && !mayHold(value)) return undefined
    const observed = this.versions.peek(value)
    if (observed ? this.isSettled(observed, value) : isDeeplyFrozen(value)) return undefined
    if (this.versions.hasUnwatched && canChangeUnseen(value)) this.flaw ??= 'unwatched'
    const copy = this.versions.copyAt(observed, this.version) ?? shallowCopy(value)
    if (!copy) return undefined
    const reused = reuse?.(value)
    if (reused) return { copy, members: [], isReplaced: true, reused }

    if (isCollection(copy)) return { copy, members: membersOfCopy(copy), isReplaced: false }
    const isFrozenSince = !!observed?.earlier && copy !== observed.copy && isUnchangeable(value)
    const isMutated = isFrozenSince || (!!observed && !isAsCopied(value, copy))
    const mayBeMutated = purpose === 'reducer' && (copy.kind === 'whole' || !isUnchangeable(value))
    const isReplaced = isMutated || mayBeMutated
    const remade =
      isReplaced && purpose !== 'record' && copy instanceof Description ? remake(copy) : undefined
    if (mayBeMutated && !isMutated && !remade && !isCopyable(value, copy)) return undefined
    return { copy, members: membersOfCopy(copy), isReplaced, isMutated, remade }
  }

  worthOpening(value: object, members: unknown[]): unknown[] {
    return this.unsettled(this.withoutShared(value, members))
  }

  create(value: object, { copy, reused, remade }: Part): object {
    if (reused) return reused
    if (remade) return remade
    if (isCollection(copy)) return value
    if (this.options.purpose === 'record' || isCopyable(value, copy)) return emptyLike(value, copy)
    this.flaw = 'incomplete'
    return value
  }

  complete(
    made: unknown,
    value: object,
    part: Part,
    replace: (child: unknown) => unknown,
  ): unknown {
    if (part.reused) return made
    if (isCollection(part.copy)) {
      const collection = withChildren(value, part.copy, replace)
      this.options.onCopy?.(value, collection)
      return collection
    }
    if (made === value) return made
    // A look for a list's other fields costs more than all its items, and no recording has them.
    if (this.options.purpose === 'record' && part.copy.kind === 'array')
      fillChildren(made as object, part.copy, replace)
    else fill(made as object, value, part.copy, replace)
    if (part.copy.kind !== 'whole' && !part.isMutated && isFrozen(value)) Object.freeze(made)
    this.options.onCopy?.(value, made as object)
    return made
  }

  private isSettled(observed: Note, value: object): boolean {
    return observed.isConstant || !!this.options.isIntact?.(observed, value)
  }

  /** Leaves out the members that an intact successor has at the same position. */
  private withoutShared(value: object, members: unknown[]): unknown[] {
    const successor = this.successors.get(value)
    const note = successor && this.versions.peek(successor)
    if (!note?.copy || !this.options.isIntact?.(note, successor!)) return members
    const latest = membersOfCopy(note.copy)
    const others: unknown[] = []
    for (let at = 0; at < members.length; at++) {
      const member = members[at]
      const inItsPlace = latest[at]
      if (member === inItsPlace || !isObject(member)) continue
      others.push(member)
      if (isObject(inItsPlace)) this.successors.set(member, inItsPlace)
    }
    return others
  }

  /** Most rows of a table need no look. Its notes are fetched first, as `Comparison` explains. */
  private unsettled(members: unknown[]): unknown[] {
    const { mayHold } = this.options
    if (members.length < MANY_MEMBERS) return members
    if (mayHold) return members.filter((it) => isObject(it) && mayHold(it))
    const notes = members.map((it) => (isObject(it) ? this.versions.peek(it) : undefined))
    return members.filter((it, at) => !notes[at] || !this.isSettled(notes[at], it as object))
  }
}

keepHiddenClass(PastView)
