import { type Contents, contentsOf, type ContentsReader, membersOf } from '../values/contents.ts'
import type { Comparisons } from '../values/equal.ts'
import { isObject } from '../values/fields.ts'
import { keepHiddenClass } from '../values/hidden-classes.ts'
import { isKey, type Key, MISSING, type Path } from '../values/path.ts'
import { hasClass } from '../values/shape.ts'
import { SmallMap } from '../values/small-map.ts'
import { NEW } from '../values/splice.ts'
import { alignKeys } from './align-keys.ts'
import { align, type Alignment, isNewSeries } from './align.ts'
import { type Middle, middleOf } from './middle.ts'
import { isMostlyGone, isMostlyNew, MIN_CHILDREN } from './mostly-new.ts'
import { type Edit, MAX_PATCH_DEPTH, type Patch, withoutEqualCopies } from './patch.ts'
import { editedLength, isEqualCopy, type Payload, refilledLength } from './refill.ts'
import { findSourceList, mayHaveSourceList } from './source-list.ts'

export interface PatchOptions {
  /**
   * Objects that the recording's reader has already. They are set whole, to be sent as a reference.
   * `parent` is the new container in which the walk has come to one.
   */
  isKnown?: (value: object, parent?: object) => boolean
  /** Objects that may stand in several places, so that even an equal copy of one is a change. */
  isShared?: (value: object) => boolean
  /** For states that share no objects: recognises an unchanged Date, Error and the like. */
  isEqual?: (before: unknown, after: unknown, known: Comparisons) => boolean
  /** What the old state's objects held when they were recorded. The app may have mutated them. */
  recorded?: ContentsReader
  /** What the new state's objects hold. */
  read?: ContentsReader | undefined
  /** Whether the reader lacks a child of the old container that it is to have in the new one. */
  revealsChild?: (old: Contents, now: Contents) => boolean
  /** The container in which the reader has an object. */
  containerOf?: (value: object) => unknown
  /** With it, and `isKnown`, a table that has been filled anew is set whole. */
  payload?: Payload | undefined
}

/** A new container, and the old one that an edit makes it from. */
export interface EditedObject {
  edit: Edit
  source: object
  result: object
  contents: Contents
  /** It has a second place in the state, or its items have. */
  isShared: boolean
}

/** An object that is set whole, as the child at `position` of `parent` or as the root. */
export interface SetObject {
  value: object
  parent: object | undefined
  position: number
}

export interface ExactPatch {
  /** It has an edit for every container that was replaced, even by an equal one. */
  patch: Patch | undefined
  /** Children come before their parents. */
  edited: EditedObject[]
  set: SetObject[]
  /** The new objects that were walked into and, once that is over, how each was made. */
  entered: SmallMap<object, EditedObject | undefined>
  /** The old containers that were replaced by an equal copy, or that hold one which was. */
  copied: Set<object> | undefined
  /** Whether an edit has been turned into a value, for a second place to refer to. */
  isDerived: boolean
  /** The last large branch that was replaced by an equal copy. */
  equalCopy: Path | undefined
}

const LARGE_COPY = 200
/** Ends the search where getters make up new objects without end. */
const MAX_SEARCHED = 1_000_000
const MAX_SEARCHED_OUTSIDE = 100
const WIDE = 32
/** A table is set whole unless that is this many times as long as the edits of its rows. */
const WHOLE_PER_EDITED = 8

/** The patch from one state to the next, found by a walk that stops at `===`. */
export function makePatch(
  before: unknown,
  after: unknown,
  options: PatchOptions = {},
): Patch | undefined {
  const { patch, isDerived } = exactPatch(before, after, options)
  return isDerived ? patch : withoutEqualCopies(patch)
}

/**
 * As `makePatch`, with what the walk learnt of each object, which the writer and the app's history
 * need. Without `searchesSet` the patch is right only if no value that it sets holds an object that
 * it has `entered`, which the caller has to check. `outside` is written after the patch, and can then
 * refer to the new containers that it holds.
 */
export function exactPatch(
  before: unknown,
  after: unknown,
  options: PatchOptions,
  { searchesSet = true, outside }: { searchesSet?: boolean; outside?: object | undefined } = {},
): ExactPatch {
  // Applying an edit makes a copy that nothing else points to. So a new object that stands in two
  // places, or in a cycle, has to be set whole. A walk that finds one adds it here, and is repeated.
  let whole: Set<object> | undefined
  for (;;) {
    const known = whole?.size
    const walk = new Walk(options, whole)
    walk.found.patch = walk.visit(before, after, undefined, 0)
    if (searchesSet) walk.findEditedAmongSet()
    if (outside) walk.deriveWithin(outside)
    whole = walk.whole
    if (whole?.size === known) return walk.found
  }
}

class Walk {
  readonly found: ExactPatch = {
    patch: undefined,
    edited: [],
    set: [],
    entered: new SmallMap(),
    copied: undefined,
    isDerived: false,
    equalCopy: undefined,
  }
  whole: Set<object> | undefined
  private readonly newValues: object[] = []
  private comparisons: Comparisons | undefined = undefined
  private depth = 0
  /** How many of the old containers on the way here may stand in several places. */
  private sharedAncestors = 0
  /** How many children the changed containers have so far. */
  private width = 0
  /** About how long the text is of the tables that have been filled anew. */
  private refilled = 0
  private readonly options: PatchOptions

  constructor(options: PatchOptions, whole: Set<object> | undefined) {
    this.options = options
    this.whole = whole
  }

  visit(
    before: unknown,
    after: unknown,
    parent: object | undefined,
    position: number,
  ): Patch | undefined {
    if (Object.is(before, after)) return undefined
    if (!isObject(after)) return { op: 'set', value: after }
    if (!this.options.isKnown?.(after, parent) && !this.derive(after)) {
      if (this.found.entered.has(after)) (this.whole ??= new Set()).add(after)
      const canEdit = this.depth < MAX_PATCH_DEPTH && !this.whole?.has(after)
      const edit = canEdit && this.replace(before, after)
      if (edit && edit.op !== 'edit') this.addSet(after, parent, position)
      if (edit) return edit
      if (this.mayKeep(before, after)) return undefined
      this.newValues.push(after)
    }
    this.addSet(after, parent, position)
    return { op: 'set', value: after }
  }

  /** An object that was edited and also lies within a value that is set has two places. */
  findEditedAmongSet(): void {
    if (this.found.entered.isEmpty || this.newValues.length === 0) return
    const reached = new Set(this.newValues)
    for (const value of reached) {
      if (this.found.entered.has(value)) (this.whole ??= new Set()).add(value)
      if (reached.size > MAX_SEARCHED) return
      const contents = contentsOf(value)
      for (const member of contents ? membersOf(contents) : [])
        if (isObject(member) && !this.options.isKnown?.(member)) reached.add(member)
    }
  }

  /** Derives the wide edited containers near the top of a value. Narrow ones are short to write. */
  deriveWithin(root: object): void {
    const reached = new Set([root])
    for (const value of reached) {
      const edited = this.found.entered.get(value)
      if (this.options.isKnown?.(value)) continue
      const contents = edited?.contents ?? contentsOf(value)
      const members = contents ? membersOf(contents) : []
      if (members.length >= WIDE) {
        if (edited) this.turnIntoValue(edited, true)
      } else if (reached.size < MAX_SEARCHED_OUTSIDE)
        for (const member of members) if (isObject(member)) reached.add(member)
    }
  }

  /** Whether a reader can keep the old value, and does not then have one object for two. */
  private mayKeep(before: unknown, after: object): boolean {
    const { isEqual } = this.options
    if (!isEqual || (isObject(before) && !this.hasOnePlace(before))) return false
    return isEqual(before, after, (this.comparisons ??= new WeakMap()))
  }

  /** For an object of the old state that the walk has come to. */
  private hasOnePlace(value: object): boolean {
    return this.sharedAncestors === 0 && !this.options.isShared?.(value)
  }

  private addSet(value: object, parent: object | undefined, position: number): void {
    this.found.set.push({ value, parent, position })
  }

  /** For an object that gets a second place in the state. False unless that can refer to its edit. */
  private derive(value: object): boolean {
    const edited = this.found.entered.get(value)
    if (!edited || !this.turnIntoValue(edited, false)) return false
    edited.isShared = true
    return true
  }

  /** Only a value has an ordinal to refer to. False if the reader lacks the edit's source. */
  private turnIntoValue(
    { source, edit, result: value }: EditedObject,
    isInPlace: boolean,
  ): boolean {
    if (!this.options.isKnown?.(source)) return false
    if (edit.op === 'edit')
      Object.assign(edit, { op: 'set', value, derived: { source, edit: { ...edit }, isInPlace } })
    this.found.isDerived = true
    return true
  }

  /** Undefined if no edit leads from one to the other. */
  private replace(before: unknown, result: object): Patch | undefined {
    if (!isObject(before)) return this.editIfTakenFromList(result)
    const { revealsChild, recorded = contentsOf, read = contentsOf } = this.options
    const old = recorded(before)
    const contents = old && read(result)
    if (!old || !contents || !isEditable(old, contents)) return undefined
    if (this.takeRefill(before, old, contents)) return undefined
    if (contents.keys) {
      const isWhole =
        isMostlyNew(old, contents) || isMostlyGone(old, contents) || revealsChild?.(old, contents)
      return isWhole ? undefined : this.edit(before, old, result, contents)
    }

    const middle = middleOf(old.values, contents.values)
    if (isNewSeries(old.values, contents.values, middle)) return undefined
    const ofSource = this.editSourceList(old.values, result, contents, middle)
    if (ofSource) return ofSource
    const hasChangedHalf = middle.newEnd - middle.start >= contents.values.length / 2
    if (hasChangedHalf && isMostlyNew(old, contents)) return undefined
    return this.edit(before, old, result, contents, middle)
  }

  /** For an object in a place that had none. */
  private editIfTakenFromList(result: object): Patch | undefined {
    const { containerOf, read = contentsOf } = this.options
    const contents = containerOf && mayHaveSourceList(result) ? read(result) : undefined
    if (!contents || contents.keys) return undefined
    return this.editSourceList([], result, contents, middleOf([], contents.values))
  }

  /** Undefined unless a list takes its new items from another list of the old state. */
  private editSourceList(
    oldItems: unknown[],
    result: object,
    contents: Contents,
    middle: Middle,
  ): Patch | undefined {
    const { containerOf, recorded = contentsOf } = this.options
    const sourceList = containerOf && findSourceList(oldItems, contents.values, middle, containerOf)
    const sourceItems = sourceList && recorded(sourceList)
    if (!sourceItems || sourceItems.keys || !isEditable(sourceItems, contents)) return undefined
    // The source list stays in the state, so each of its items has two places.
    this.sharedAncestors++
    const edit = this.edit(sourceList, sourceItems, result, contents)
    this.sharedAncestors--
    this.derive(result)
    return edit
  }

  /** True if a container is to be set whole, as it has been filled anew. */
  private takeRefill(before: object, old: Contents, contents: Contents): boolean {
    const { payload, isKnown, recorded = contentsOf } = this.options
    if (!payload || !isKnown || contents.values.length < MIN_CHILDREN) return false
    const most = Math.max(
      payload.allowance() - this.refilled,
      WHOLE_PER_EDITED * editedLength(old, contents, recorded),
    )
    const length = refilledLength(contents, most, payload, isKnown)
    if (length === undefined) return false
    this.refilled += length
    const isOwnBranch = this.depth > 0 && this.hasOnePlace(before)
    if (isOwnBranch && isEqualCopy(old, contents, length, recorded, isKnown))
      this.found.equalCopy = []
    return true
  }

  private edit(
    source: object,
    old: Contents,
    result: object,
    contents: Contents,
    middle?: Middle,
  ): Edit {
    const { found, options } = this
    const edit: Edit = { op: 'edit', kind: contents.kind, children: [], result: undefined }
    const widthBefore = this.width
    const copiesBefore = found.copied?.size
    const shared = options.isShared?.(source) ? 1 : 0
    this.width += contents.values.length
    this.found.entered.set(result, undefined)
    this.sharedAncestors += shared
    const changed = contents.keys
      ? alignKeys(edit, old, contents)
      : alignItems(edit, old, contents, middle)
    let isEqual = !edit.splice && !edit.removed && !edit.order
    this.depth++
    for (let pair = 0; pair < changed.length; pair += 2) {
      const at = changed[pair]!
      const from = changed[pair + 1]!
      const key = (contents.keys?.[at] ?? at) as Key
      const { equalCopy } = found
      const oldValue = from === NEW ? MISSING : old.values[from]
      const patch = this.visit(oldValue, contents.values[at], result, at)
      if (found.equalCopy !== equalCopy) found.equalCopy = [key, ...found.equalCopy!]
      if (!patch) continue
      isEqual &&= patch.op === 'edit' && !!patch.isEqualCopy
      // Most edits have one child and are kept for long. A first `push` reserves room for 17.
      if (edit.children.length === 0) edit.children = [[key, patch]]
      else edit.children.push([key, patch])
    }
    this.depth--

    // An instance may differ in private fields, and cannot be copied with them.
    const isInstance = hasClass(contents)
    if (isInstance) edit.result = result
    if (isEqual && this.sharedAncestors === 0 && (!isInstance || options.isEqual)) {
      edit.isEqualCopy = true
      // Each edit on the way back puts its key in front.
      if (this.width - widthBefore >= LARGE_COPY && this.depth > 0) found.equalCopy = []
    }
    if (edit.isEqualCopy || found.copied?.size !== copiesBefore)
      (found.copied ??= new Set()).add(source)
    this.sharedAncestors -= shared

    const edited = { edit, source, result, contents, isShared: false }
    this.found.entered.set(result, edited)
    found.edited.push(edited)
    return edit
  }
}

keepHiddenClass(Walk)

/** A patch can name neither a hole in an array nor a Map's key that is no string or number. */
function isEditable(old: Contents, contents: Contents): boolean {
  const isSameClass = old.kind === contents.kind && old.name === contents.name
  return isSameClass && hasPlainKeys(old) && hasPlainKeys(contents)
}

function hasPlainKeys({ kind, keys }: Contents): boolean {
  return !keys || kind === 'object' || (kind === 'map' && keys.every(isKey))
}

function alignItems(
  edit: Edit,
  old: Contents,
  contents: Contents,
  middle?: Middle,
): Alignment['changed'] {
  const { splice, changed } = align(old.values, contents.values, false, middle)
  if (splice) edit.splice = splice
  return changed
}
