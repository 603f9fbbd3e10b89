import { type Contents, type ContentsReader, membersOf } from '../values/contents.ts'
import { STEPS_PER_SLICE } from '../values/encode.ts'
import { isObject } from '../values/fields.ts'
import type { Path } from '../values/path.ts'
import type { TreeSlot, PlainTree, TreeFinder } from '../values/plain-tree.ts'
import { isSecretPair } from '../values/secret-keys.ts'
import type { Redact } from '../values/secrets.ts'
import { type Lineage, type LineageStore, MAX_PARENTS, newLineage } from './lineage.ts'
import { PlaceSearch } from './place-search.ts'
import type { StateTree } from './state-tree.ts'

/** Gives a path to an object in some state, if the object is there. */
export type Locate = (value: object) => Path | undefined

/** A getter or proxy can make up new objects without end. */
const MAX_WALK_DEPTH = 200_000

/** Knows where the objects of the recorded state are, so that none is written twice. */
export class ObjectLocator {
  private readonly lineages: LineageStore
  /** The objects of a tree get their lineages only when one is asked for. */
  private readonly treeLineages = new WeakMap<PlainTree, Map<number, Lineage>>()
  private readonly trees: TreeFinder | undefined
  private readonly isSecret: Redact | undefined

  /** A reader has nothing under a secret key, so no path leads there. */
  constructor(
    isSecret: ObjectLocator['isSecret'],
    trees: TreeFinder | undefined,
    lineages: LineageStore = new WeakMap(),
  ) {
    this.lineages = lineages
    this.isSecret = isSecret
    this.trees = trees
  }

  /** Whether an object may be in the state, or have been. */
  has(value: object): boolean {
    return !!this.lineages.get(value) || !!this.trees?.slotOf(value)?.tree?.isPlaced
  }

  isShared(value: object): boolean {
    return !!this.lookUp(value)?.isShared
  }

  /** A second place now refers to this object. */
  share(value: object): void {
    this.lineageOf(value).isShared = true
  }

  /** `next` takes the place of `previous`, and holds most of what that held. */
  succeed(previous: object, next: object): void {
    this.markPlaced(next)
    const lineage = this.lineageOf(previous)
    lineage.isEdited = true
    this.lineages.set(next, lineage)
  }

  put(value: object, parent: object, position: number): void {
    const lineage = this.lineageOf(value)
    const container = this.lineageOf(parent)
    if (lineage.isEdited) lineage.isShared = true
    const known = lineage.parents.find((it) => it.lineage === container)
    if (known) known.position = position
    else if (lineage.parents.length === 0) lineage.parents = [{ lineage: container, position }]
    else if (lineage.parents.length < MAX_PARENTS)
      lineage.parents.push({ lineage: container, position })
    else lineage.hasMoreParents = true
  }

  /** For an object that is about to be taken out of its tree. */
  keepPlace(value: object): void {
    const lineage = this.lookUp(value)
    if (lineage) this.lineages.set(value, lineage)
  }

  /**
   * Notes the place of everything within some values, and pauses now and then. `seen` has the objects
   * whose inside is noted already, and gets those that are walked. The walk stops at what `isNoted`.
   */
  *add(
    roots: object[],
    read: ContentsReader,
    seen: Set<object>,
    isNoted?: (value: object) => boolean,
  ): Generator<void> {
    const pending: [object, number][] = []
    const enter = (value: object, depth: number): void => {
      if (seen.has(value)) this.share(value)
      else if (depth < MAX_WALK_DEPTH && !isNoted?.(value)) pending.push([value, depth])
      seen.add(value)
    }
    for (const root of roots) enter(root, 0)
    let steps = 0
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [value, depth] = next
      const members = this.publicMembers(read(value))
      for (let position = 0; position < members.length; position++) {
        const member = members[position]
        if (!isObject(member)) continue
        this.put(member, value, position)
        enter(member, depth + 1)
      }
      if ((steps += members.length + 1) < STEPS_PER_SLICE) continue
      steps = 0
      yield
    }
  }

  /** As `add`, for a whole state. Most of its objects get only a number in the tree. */
  *addFirstState(state: object, read: ContentsReader, tree?: StateTree): Generator<void> {
    if (!tree || this.has(state)) return yield* this.add([state], read, new Set())
    const leftOut: object[] = []
    yield* tree.number(state, {
      membersOf: (value) => this.publicMembers(read(value)),
      isKnown: (value) => this.has(value),
      onLeftOut: (member, parent, position) => {
        this.put(member, parent, position)
        leftOut.push(member)
      },
    })
    yield* this.add(leftOut, read, new Set(), (value) => {
      const isNumbered = tree.numberOf(value) !== undefined
      if (isNumbered) this.share(value)
      return isNumbered
    })
  }

  /** Takes the parts of plain trees that were put in the state. One within another is there twice. */
  shareNested(parts: TreeSlot[]): void {
    const put = new Map<PlainTree | undefined, Set<number>>()
    for (const { tree, index } of parts)
      put.set(tree, (put.get(tree) ?? new Set<number>()).add(index))
    for (const { tree, index } of parts) {
      let above = tree!.parents[index]!
      while (above >= 0 && !put.get(tree)!.has(above)) above = tree!.parents[above]!
      if (above >= 0) this.lineageInTree(tree!, index).isShared = true
    }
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
    return (value) => holders.has(this.lookUp(value))
  }

  locator(state: unknown, read: ContentsReader): Locate {
    let search: PlaceSearch | undefined
    return (value) => {
      if (value === state) return []
      const lineage = this.lookUp(value)
      if (!lineage || !isObject(state)) return undefined
      return (search ??= new PlaceSearch(this, state, read)).pathTo(value, lineage)
    }
  }

  lookUp(value: unknown): Lineage | undefined {
    if (!isObject(value)) return undefined
    const known = this.lineages.get(value)
    const place = known ? undefined : this.trees?.slotOf(value)
    return place?.tree?.isPlaced ? this.lineageInTree(place.tree, place.index) : known
  }

  private lineageInTree(tree: PlainTree, index: number): Lineage {
    if (!this.treeLineages.has(tree)) this.treeLineages.set(tree, new Map())
    const made = this.treeLineages.get(tree)!
    let lineage = made.get(index)
    if (lineage) return lineage
    const position = tree.positions[index]!
    const parents =
      index === 0 ? [] : [{ lineage: this.lineageInTree(tree, tree.parents[index]!), position }]
    lineage = newLineage(parents)
    made.set(index, lineage)
    return lineage
  }

  private markPlaced(value: object): void {
    const tree = this.trees?.slotOf(value)?.tree
    if (tree) tree.isPlaced = true
  }

  private lineageOf(value: object): Lineage {
    this.markPlaced(value)
    let lineage = this.lookUp(value)
    if (!lineage) this.lineages.set(value, (lineage = newLineage([])))
    return lineage
  }

  /** A container's members, but for those under a secret key. */
  publicMembers(contents: Contents | undefined): unknown[] {
    if (!contents) return []
    const { isSecret } = this
    const { keys } = contents
    const members = membersOf(contents)
    if (!isSecret || !keys) return members
    return members.map((member, position) => {
      const key = keys[position]
      if (!isObject(member) || typeof key !== 'string') return member
      // In any case, as it may be a header.
      const isHidden =
        isSecret(key, true) ||
        (key === 'value' && isSecretPair((name) => members[keys.indexOf(name)], isSecret))
      return isHidden ? undefined : member
    })
  }
}
