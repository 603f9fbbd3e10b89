import { type Contents, type ContentsReader, membersOf, WIDE_OBJECT } from '../values/contents.ts'
import { STEPS_PER_SLICE } from '../values/encode.ts'
import { isObject } from '../values/fields.ts'
import type { Path } from '../values/path.ts'
import type { Guest, PlainTree, TreeSlot } from '../values/plain-tree.ts'
import { RecentMap } from '../values/recent-map.ts'
import { hidesValue } from '../values/secret-keys.ts'
import type { Redact } from '../values/secrets.ts'
import { isLocatableText } from '../values/tags.ts'
import { addParent, type Lineage, type LineageSlot, newLineage, type Slots } from './lineage.ts'
import { PlaceSearch } from './place-search.ts'
import type { StateTree } from './state-tree.ts'
import { TextPlaces } from './text-places.ts'
import { TreeLineages } from './tree-lineages.ts'

/** Gives a path to an object or a long text in some state, if it is there. */
export type Locate = (value: object | string) => Path | undefined

/** A getter or proxy can make up new objects without end. */
const MAX_WALK_DEPTH = 200_000

interface Walk {
  pending: { value: object; depth: number }[]
  read: ContentsReader
  /** The objects whose inside is noted already. It gets those that are walked. */
  seen: Set<object>
  /** The walk stops at these. */
  isNoted?: (value: object) => boolean
  /** Gives the slot of a member that is new in a tree, which the walk then does not enter. */
  partOf?: (member: object) => TreeSlot | undefined
}

let locators = 0

/** Knows where the objects of the recorded state are, so that none is written twice. */
export class ObjectLocator {
  private readonly number = ++locators
  /** The lineages that are in no slot. A replay has a locator of its own, which finds them taken. */
  private readonly lineages = new WeakMap<object, Lineage>()
  private readonly treeLineages = new WeakMap<PlainTree, TreeLineages>()
  private readonly texts = new TextPlaces()
  /** By the contents of a wide table, which each search for one of its rows asks for. */
  private readonly members = new RecentMap<unknown[]>()
  private readonly slots: Slots | undefined
  private readonly isSecret: Redact | undefined

  /** A reader has nothing under a secret key, so no path leads there. */
  constructor(isSecret: ObjectLocator['isSecret'], slots: Slots | undefined) {
    this.isSecret = isSecret
    this.slots = slots
  }

  /** Whether an object may be in the state, or have been. */
  has(value: object): boolean {
    const slot = this.slots?.slotOf(value)
    return !!this.ownLineage(value, slot) || !!slot?.tree?.isPlaced
  }

  isShared(value: object): boolean {
    return !!this.peek(value)?.isShared
  }

  /** A second place now refers to this object. */
  share(value: object): void {
    this.lineageOf(value).isShared = true
  }

  /** `next` takes the place of `previous`, and holds most of what that held. */
  succeed(previous: object, next: object): void {
    const slot = this.placedSlot(next)
    const lineage = this.lineageOf(previous)
    lineage.isEdited = true
    this.assign(next, slot, lineage)
  }

  put(value: object, parent: object, position: number): void {
    this.putIn(value, this.lineageOf(parent), position)
  }

  /** As `put`, for an object that is new in a tree. */
  putPart(part: TreeSlot, parent: object, position: number): void {
    this.putPartIn(part, this.lineageOf(parent), position)
  }

  putGuest({ value, slot, parent, position }: Guest, tree: PlainTree): void {
    const container = this.lineagesOf(tree).get(parent)
    if (typeof value === 'string') this.texts.add(value, container)
    else if (slot) this.putPartIn(slot, container, position)
    else this.putIn(value, container, position)
  }

  putText(text: string, parent: object): void {
    this.texts.add(text, this.lineageOf(parent))
  }

  putAsRoot(value: object): void {
    this.lineageOf(value)
  }

  /** For an object that is about to be taken out of its tree. */
  keepPlace(value: object): void {
    const lineage = this.lookUp(value)
    if (lineage) this.assign(value, this.slots?.makeSlot(value), lineage)
  }

  /** Notes the place of everything within a value. */
  add(root: object, read: ContentsReader, seen: Set<object>, partOf?: Walk['partOf']): void {
    const walk: Walk = { pending: [], read, seen, partOf }
    this.enter(root, 0, walk)
    this.advance(walk, Infinity)
  }

  /** As `add`, for a whole state, with pauses. Most of its objects get only a number in the tree. */
  *addFirstState(state: object, read: ContentsReader, tree?: StateTree): Generator<void> {
    if (!tree || this.has(state)) return yield* this.addInSlices([state], read)
    const leftOut: object[] = []
    yield* tree.number(state, {
      membersOf: (value) => this.publicMembers(read(value)),
      isKnown: (value) => this.has(value),
      onLeftOut: (member, parent, position) => {
        this.put(member, parent, position)
        leftOut.push(member)
      },
      onText: (text, parent) => this.putText(text, parent),
    })
    yield* this.addInSlices(leftOut, read, (value) => {
      const isNumbered = tree.numberOf(value) !== undefined
      if (isNumbered) this.share(value)
      return isNumbered
    })
  }

  /** Takes the numbers of all the objects of a tree that a change has put in the state. */
  shareRepeated(tree: PlainTree, parts: number[]): void {
    this.lineagesOf(tree).shareRepeated(parts)
  }

  /**
   * Makes the test for whether an object may be one of these, or hold one at any depth. Undefined
   * if not all their places are known.
   */
  mayHold(objects: object[]): ((value: object) => boolean) | undefined {
    const holders = new Set(objects.map((value) => this.lookUp(value)))
    for (const lineage of holders) {
      if (!lineage || lineage.hasMoreParents) return undefined
      for (const parent of lineage.parents) holders.add(parent.lineage)
    }
    return (value) => holders.has(this.peek(value))
  }

  locator(state: unknown, read: ContentsReader): Locate {
    const { texts } = this
    if (!isObject(state)) return (value) => (value === state ? [] : undefined)
    if (texts.isCrowded) texts.keepPresent(new PlaceSearch(this, state, read))
    let search: PlaceSearch | undefined
    return (value) => {
      if (value === state) return []
      if (typeof value === 'string') {
        const containers = texts.containersOf(value)
        return (
          containers && (search ??= new PlaceSearch(this, state, read)).pathIn(containers, value)
        )
      }
      const lineage = this.lookUp(value)
      return lineage && (search ??= new PlaceSearch(this, state, read)).pathTo(value, lineage)
    }
  }

  lookUp(value: unknown): Lineage | undefined {
    return isObject(value) ? this.find(value, this.slots?.slotOf(value)) : undefined
  }

  /** As `lookUp`, but undefined for an object of a tree whose lineage has never been asked for. */
  peek(value: unknown): Lineage | undefined {
    if (!isObject(value)) return undefined
    const slot = this.slots?.slotOf(value)
    const own = this.ownLineage(value, slot)
    return own ?? (slot?.tree && this.treeLineages.get(slot.tree)?.peek(slot.index))
  }

  private find(value: object, slot: LineageSlot | undefined): Lineage | undefined {
    const own = this.ownLineage(value, slot)
    return own || !slot?.tree?.isPlaced ? own : this.lineagesOf(slot.tree).get(slot.index)
  }

  private ownLineage(value: object, slot: LineageSlot | undefined): Lineage | undefined {
    if (!this.slots) return this.lineages.get(value)
    if (!slot?.lineage) return undefined
    return slot.lineage.locator === this.number ? slot.lineage : this.lineages.get(value)
  }

  private assign(value: object, slot: LineageSlot | undefined, lineage: Lineage): Lineage {
    if (slot && (!slot.lineage || slot.lineage.locator === this.number)) slot.lineage = lineage
    else this.lineages.set(value, lineage)
    return lineage
  }

  private *addInSlices(
    roots: object[],
    read: ContentsReader,
    isNoted?: Walk['isNoted'],
  ): Generator<void> {
    const walk: Walk = { pending: [], read, seen: new Set(), isNoted }
    for (const root of roots) this.enter(root, 0, walk)
    while (!this.advance(walk, STEPS_PER_SLICE)) yield
  }

  /** True once the walk has ended. */
  private advance(walk: Walk, limit: number): boolean {
    const { pending, read, partOf } = walk
    for (let steps = 0; steps < limit && pending.length > 0; steps++) {
      const { value, depth } = pending.pop()!
      const members = this.publicMembers(read(value))
      steps += members.length
      let container: Lineage | undefined
      for (let position = 0; position < members.length; position++) {
        const member = members[position]
        if (isLocatableText(member)) this.putText(member, value)
        if (!isObject(member)) continue
        container ??= this.lineageOf(value)
        const part = partOf?.(member)
        if (part) this.putPartIn(part, container, position)
        else {
          this.putIn(member, container, position)
          this.enter(member, depth + 1, walk)
        }
      }
    }
    return pending.length === 0
  }

  private enter(value: object, depth: number, walk: Walk): void {
    const { pending, seen, isNoted } = walk
    const { size } = seen
    if (seen.add(value).size === size) this.share(value)
    else if (depth < MAX_WALK_DEPTH && !isNoted?.(value)) pending.push({ value, depth })
  }

  private putIn(value: object, container: Lineage, position: number): void {
    const slot = this.placedSlot(value)
    const own = this.ownLineage(value, slot)
    if (own) addParent(own, container, position)
    else if (slot?.tree) this.putPartIn(slot, container, position)
    else this.assign(value, slot, newLineage(this.number, [{ lineage: container, position }]))
  }

  private putPartIn({ tree, index }: TreeSlot, container: Lineage, position: number): void {
    tree!.isPlaced = true
    this.lineagesOf(tree!).put(index, container, position)
  }

  private lineagesOf(tree: PlainTree): TreeLineages {
    let lineages = this.treeLineages.get(tree)
    if (!lineages) this.treeLineages.set(tree, (lineages = new TreeLineages(tree, this.number)))
    return lineages
  }

  /** The slot of an object that is in the state. It lasts, even if the object's tree is dropped. */
  private placedSlot(value: object): LineageSlot | undefined {
    const slot = this.slots?.makeSlot(value)
    if (slot?.tree) slot.tree.isPlaced = true
    return slot
  }

  private lineageOf(value: object): Lineage {
    const slot = this.placedSlot(value)
    return this.find(value, slot) ?? this.assign(value, slot, newLineage(this.number, []))
  }

  /** A container's members, but for those under a secret key. */
  publicMembers(contents: Contents | undefined): unknown[] {
    if (!contents) return []
    const { isSecret, members } = this
    const isWideTable = !!contents.keys && contents.keys.length >= WIDE_OBJECT
    if (!isWideTable) return withoutSecrets(contents, isSecret)
    return members.get(contents) ?? members.add(contents, withoutSecrets(contents, isSecret))
  }
}

function withoutSecrets(contents: Contents, isSecret: Redact | undefined): unknown[] {
  const { keys } = contents
  const members = membersOf(contents)
  if (!isSecret || !keys) return members
  return members.map((member, position) => {
    const key = keys[position]
    if (!isObject(member) || typeof key !== 'string') return member
    // In any case, as it may be a header.
    const isHidden = isSecret(key, true) || (key === 'value' && hidesValue(contents, isSecret))
    return isHidden ? undefined : member
  })
}
