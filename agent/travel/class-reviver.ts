import { describePath } from '../../core/text/path.ts'
import { type Contents, contentsOf, membersOf } from '../../core/values/contents.ts'
import { isAlike } from '../../core/values/equal.ts'
import { defineField, type Fields, isObject } from '../../core/values/fields.ts'
import { areDifferentObjects, identityOf, isOfThisLoad } from '../../core/values/identity.ts'
import { isPartlyRedacted, isRedacted, Opaque } from '../../core/values/opaque.ts'
import { findPlaceholder } from '../../core/values/placeholder.ts'
import { isAlikeName, isRecordName } from '../../core/values/record-names.ts'
import { classNameOf, isImmutableJs, type Shape, shapeOf } from '../../core/values/shape.ts'
import { isStandIn } from '../../core/values/stand-in.ts'
import { type Replacer, replaceWithin } from '../history/replace-within.ts'
import { Replacements } from '../history/replacements.ts'
import { emptyContainer, fillChildren } from '../../core/values/fill.ts'
import { fill, isCopyable } from '../history/shallow-copy.ts'
import type { ClassNames } from '../recording/class-names.ts'
import { CollectionMaker } from './collection-maker.ts'
import { unlistedFields } from './interchangeable.ts'
import type { PartnerOf } from './plan.ts'

/** A class for the reason that `Contents` is one. */
class Part {
  contents: Contents | undefined = undefined
  members = NONE
  isReplaced = true
  partner: object | undefined = undefined
}

/** The methods that every Immutable.js collection has, and that its results need. */
type Collection = Record<`to${string}`, () => { clear(): EmptyCollection }>

interface EmptyCollection {
  concat(items: unknown): unknown
}

interface ReviverOptions {
  constants?: PartnerOf | undefined
  ownRun?: ClassNames
}

const NONE: unknown[] = []
const MAX_EXAMPLES = 500_000

const isAny = (): boolean => true

/**
 * A recording names classes and functions, but does not hold them. This puts the app's own in the
 * place of their stand-ins, and finds them by name in examples of the app's values:
 *
 *   recorded   a stand-in for Money, with { cents: 5 }
 *   example    the app's state has a Money
 *   revived    a real Money, with { cents: 5 }
 *
 * Where the examples have none that fits, or several, it throws.
 */
export class ClassReviver implements Replacer<Part> {
  /** The prototypes of the examples that were frozen. */
  readonly frozenClasses = new Set<unknown>()
  /** By name. Making one converts a sample, which may be large. */
  private readonly empties = new Map<string, EmptyCollection>()
  private readonly collections = new CollectionMaker()
  private readonly results = new Replacements()
  /** Gives the app's object that stands for a recorded one in every value. */
  private readonly constants: PartnerOf | undefined
  /** Set if the recording is this very store's, in which a namesake is known to be something else. */
  private readonly ownRun: ClassNames | undefined
  private readonly examples: Iterator<unknown>
  /** The app's instances, functions and symbols, by class name or label. */
  private readonly known = new Map<string, unknown[]>()
  private readonly seen = new Set<unknown>()
  /** For each of the app's functions and symbols, the id of the recorded one that it stands for. */
  private readonly standsFor = new Map<unknown, string | undefined>()
  /** What the present call has come across. */
  private call!: {
    partnerOf: PartnerOf | undefined
    opened: object[]
    isUnmatched: boolean
    hasSecret: boolean
  }

  /** The examples are asked for one by one, and only as far as they are needed. */
  constructor(examples: Iterable<unknown>, { constants, ownRun }: ReviverOptions = {}) {
    this.constants = constants
    this.ownRun = ownRun
    this.examples = examples[Symbol.iterator]()
  }

  /** `what` names the value in the error: "the state after entry 3". */
  revive(value: unknown, what: string, partnerOf?: PartnerOf): unknown {
    const { value: result, placeholder } = this.reviveWherePossible(value, partnerOf)
    if (placeholder) throw new Error(`in ${what}, ${placeholder}`)
    return result
  }

  /** As `revive`, but it leaves the stand-ins that the app has nothing for, and names the first. */
  reviveWherePossible(
    value: unknown,
    partnerOf?: PartnerOf,
  ): { value: unknown; placeholder?: string; hasSecret?: boolean } {
    // An object's partner may change from one entry to the next.
    const results = partnerOf ? new Replacements() : this.results
    this.call = { partnerOf, opened: [], isUnmatched: false, hasSecret: isPartlyRedacted(value) }
    const result = replaceWithin(value, this, results)
    const { opened, isUnmatched, hasSecret } = this.call
    const placeholder = isUnmatched || hasSecret ? findPlaceholder(result) : undefined
    if (!placeholder) return { value: result }
    // They are not remembered, or a later value that shares them would pass for complete.
    results.forget(opened)
    return {
      value: result,
      placeholder: `${describePath(placeholder.path)} is ${placeholder.what}`,
      hasSecret,
    }
  }

  open(value: object): Part {
    const part = new Part()
    part.partner = (this.call.partnerOf ?? this.constants)?.(value)
    if (part.partner) return part
    this.call.opened.push(value)
    const shape = shapeOf(value)
    const contents = contentsOf(value, shape)
    const members = contents
      ? membersOf(contents)
      : shape.kind === 'error'
        ? Object.values(shape.content)
        : NONE
    this.call.hasSecret ||=
      isRedacted(value) ||
      members.some(isPartlyRedacted) ||
      !!contents?.keys?.some(isPartlyRedacted)
    part.contents = contents
    part.members = members
    part.isReplaced = value instanceof Opaque || isStandIn(value)
    return part
  }

  create(value: object, { contents, isReplaced, partner }: Part): unknown {
    if (partner) return partner
    const empty = (): object => emptyContainer(contents!.kind)
    if (!isReplaced)
      return contents ? Object.setPrototypeOf(empty(), Object.getPrototypeOf(value)) : value
    const shape = shapeOf(value)
    if (this.ownRun?.ambiguous.has(classNameOf(shape)!)) return this.giveUp(value)
    if (isImmutableJs(shape)) return empty()
    if (shape.kind === 'opaque' || shape.kind === 'readable') return this.lookalikeOf(value, shape)

    const fits = (example: unknown): boolean => {
      const own = contentsOf(example as object)
      return (
        shapeOf(example as object).kind === shape.kind &&
        (!own || isCopyable(example as object, own))
      )
    }
    // `known` has one instance of each class.
    const example = this.only(classNameOf(shape)!, fits, (own) => own)
    if (!example) return this.giveUp(value)
    const prototype: object | null = Object.getPrototypeOf(example)
    if (Object.isFrozen(example)) this.frozenClasses.add(prototype)
    // A Date or an Error has internal slots, and is the recording's own copy anyway.
    return Object.setPrototypeOf(copyFlags(example, contents ? empty() : value), prototype)
  }

  complete(
    made: unknown,
    value: object,
    part: Part,
    replace: (child: unknown) => unknown,
  ): unknown {
    const { contents, partner } = part
    if (partner) return partner
    const shape = contents ? undefined : shapeOf(value)
    if (shape?.kind === 'error')
      for (const [key, field] of Object.entries(shape.content))
        if (replace(field) !== field) Reflect.set(value, key, replace(field))
    if (!contents || made === value) return made
    // To list a list's other fields costs more than all its items, and only a reviver can add any.
    const hasOnlyItems = contents.kind === 'array' && unlistedFields(value).length === 0
    if (hasOnlyItems) fillChildren(made as object, contents, replace)
    else fill(made as object, value, contents, replace)
    return isImmutableJs(contents)
      ? (this.collectionOf(made, contents) ?? this.giveUp(value))
      : made
  }

  private collectionOf(items: unknown, contents: Contents): unknown {
    const { name, keys } = contents
    if (!isRecordName(name))
      return this.collections.make(contents, items as object, () =>
        this.emptyOf(name!)?.concat(items),
      )
    const isOfThisType = (record: unknown): boolean => {
      const own = contentsOf(record as object)
      const isNamed = this.ownRun ? own?.name === name : isAlikeName(own?.name, name)
      return isNamed && String(own?.keys) === String(keys)
    }
    const Record = this.only('Immutable.Record', isOfThisType, (record) => record.constructor)
    return Record && new (Record as new (fields: Fields) => unknown)(items as Fields)
  }

  private emptyOf(name: string): EmptyCollection | undefined {
    let empty = this.empties.get(name)
    if (empty) return empty
    const sample = this.find('Immutable', isAny)[0] as Collection | undefined
    empty = sample?.[`to${name.slice('Immutable.'.length)}`]?.().clear()
    if (empty) this.empties.set(name, empty)
    return empty
  }

  /** The app's function or symbol of that name, or an instance that reads the same. */
  private lookalikeOf(value: object, shape: Shape): unknown {
    const isSecret = value instanceof Opaque && /redacted|unreadable/.test(value.type)
    const name = nameOf(shape)!
    const hasHiddenContent =
      shape.kind === 'opaque' ? shape.content.id : (shape as { id?: string }).id
    if (isSecret) return this.giveUp(value)
    if (value instanceof Opaque && value.type !== 'summary')
      return this.namesakeOf(value) ?? this.giveUp(value)
    // One Blob or promise is not as good as another that looks like it.
    if (hasHiddenContent) return this.giveUp(value)
    const [equal] = this.find(name, (own) => isAlike(own, value))
    return equal ?? this.giveUp(value)
  }

  /** Two closures of one name may do different things, so one of the app's never stands for both. */
  private namesakeOf({ label, id }: Opaque): unknown {
    const isSame = (own: unknown): boolean => identityOf(own as object) === id
    if (isOfThisLoad(id)) {
      const [same] = this.find(label, isSame)
      if (same || this.ownRun) return same
    }
    const own = this.only(label, isAny, (example) => example)
    if (!own || areDifferentObjects(this.standsFor.get(own), id)) return undefined
    this.standsFor.set(own, id)
    return own
  }

  private giveUp(value: object): object {
    this.call.isUnmatched = true
    return value
  }

  /** What `pick` gives for the examples that fit, if that is one and the same for all. */
  private only<T>(
    name: string,
    fits: (example: unknown) => boolean,
    pick: (example: object) => T,
  ): T | undefined {
    const picked = new Set(this.find(name, fits).map((example) => pick(example as object)))
    return picked.size === 1 ? [...picked][0] : undefined
  }

  private find(name: string, fits: (example: unknown) => boolean): unknown[] {
    for (;;) {
      const found = this.known.get(name)?.filter(fits) ?? []
      if (found.length > 0) return found
      const next = this.examples.next()
      if (next.done) return []
      this.learn(next.value)
    }
  }

  private learn(example: unknown): void {
    const pending = [example]
    while (pending.length > 0 && this.seen.size < MAX_EXAMPLES) {
      const value = pending.pop()
      const hasShape = isObject(value) || typeof value === 'function' || typeof value === 'symbol'
      if (!hasShape || this.seen.has(value)) continue
      this.seen.add(value)
      const shape = shapeOf(value)
      const name = nameOf(shape)
      const isOwn = !isObject(value) || !(value instanceof Opaque || isStandIn(value))
      if (name && isOwn) this.remember(name, value, shape)
      const contents = isObject(value) && contentsOf(value, shape)
      if (contents) for (const member of membersOf(contents)) pending.push(member)
    }
  }

  private remember(name: string, value: unknown, shape: Shape): void {
    const family = isRecordName(name) ? 'Immutable.Record' : 'Immutable'
    const key = isImmutableJs(shape) ? family : name
    const list = this.known.get(key) ?? []
    // One instance tells as much of its class as many, unless it is to be handed out itself.
    const isWhole = shape.kind === 'opaque' || shape.kind === 'readable'
    const isSameClass = (other: unknown): boolean =>
      Object.getPrototypeOf(other) === Object.getPrototypeOf(value)
    if (isWhole || !list.some(isSameClass)) list.push(value)
    this.known.set(key, list)
  }
}

/** Immer's mark on an instance is one such flag: a symbol key with the value `true`. */
function copyFlags(example: object, target: object): object {
  for (const key of Object.getOwnPropertySymbols(example)) {
    const { value, enumerable } = Object.getOwnPropertyDescriptor(example, key)!
    if (value === true) defineField(target, key, true, enumerable)
  }
  return target
}

function nameOf(shape: Shape): string | undefined {
  return shape.kind === 'opaque' ? shape.content.label : classNameOf(shape)
}
