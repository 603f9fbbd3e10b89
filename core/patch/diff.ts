import { type Fields, isIndexKey, isObject, isSparse } from '../values/fields.ts'
import { childrenOf, isKey, type Key, MISSING, type Path } from '../values/path.ts'
import { type ContainerShape, isContainer, NULL_PROTOTYPE, shapeOf } from '../values/shape.ts'
import { align } from './align.ts'
import { type Edit, NEW, type Patch } from './patch.ts'

export interface DiffOptions {
  /** Objects that the reader has already. They are set whole, to be sent as a reference. */
  isKnown?: (value: object) => boolean
  /** For states that share no objects: recognises an unchanged Date, Error and the like. */
  isEqual?: (before: unknown, after: unknown) => boolean
  /** For a run of states: listing a wide object is most of a walk, and need not be done twice. */
  listings?: Listings
}

export interface Comparison {
  patch: Patch | undefined
  /** How many children the changed containers have: what it costs to keep this state. */
  width: number
  /** Whether the patch keeps whole containers of that width alive. */
  retains: boolean
  /** The last large branch that was replaced by an equal copy. */
  equalCopy?: Path
}

/** Below this depth a changed value is set whole, which keeps every walk over a patch shallow. */
export const MAX_PATCH_DEPTH = 64
const LARGE_COPY = 200
const WIDE = 32
/** From about here on V8 keeps an object as a hash table, for which `Object.values` is slow. */
const HASH_TABLE = 1020

/** The keys and values of wide objects, as the last walk left them. */
export type Listings = WeakMap<object, { keys: string[]; values: unknown[] }>

/** The patch from one state to the next, found by a walk that stops at `===`. */
export function diff(
  before: unknown,
  after: unknown,
  options: DiffOptions = {},
): Patch | undefined {
  return compare(before, after, options).patch
}

export function compare(before: unknown, after: unknown, options: DiffOptions): Comparison {
  // An edit makes a copy that nothing else points to. So a new object that stands in two places,
  // or in a cycle, has to be set. Unless it can be derived, that means another walk.
  const whole = new Set<object>()
  for (;;) {
    const known = whole.size
    const walk = new Walk(options, whole)
    const patch = walk.visit(before, after)
    walk.findEditedAmongSet()
    if (whole.size === known)
      return { patch, width: walk.width, retains: walk.retains, equalCopy: walk.equalCopy }
  }
}

class Walk {
  width = 0
  retains = false
  equalCopy: Path | undefined
  /** The new objects that were walked into and, once that is over, how each was made. */
  private readonly entered = new Map<object, [source: object, patch: Patch] | undefined>()
  private readonly setValues: object[] = []
  private readonly path: Key[] = []
  private readonly options: DiffOptions
  private readonly whole: Set<object>

  constructor(options: DiffOptions, whole: Set<object>) {
    this.options = options
    this.whole = whole
  }

  visit(before: unknown, after: unknown): Patch | undefined {
    if (Object.is(before, after)) return undefined
    if (!isObject(after)) return { op: 'set', value: after }
    if (this.options.isKnown?.(after)) {
      this.retains = true
      return { op: 'set', value: after }
    }
    if (this.entered.has(after)) {
      if (this.share(after)) return { op: 'set', value: after }
      this.whole.add(after)
    }
    if (isObject(before) && this.path.length < MAX_PATCH_DEPTH && !this.whole.has(after)) {
      const depth = this.path.length
      try {
        const edit = this.edit(before, after)
        if (edit) this.entered.set(after, [before, edit])
        if (edit !== null) return edit
      } catch {
        // A getter or proxy threw. The encoder finds out which, and marks just that value.
        this.path.length = depth
      }
      this.entered.delete(after)
    }
    if (this.options.isEqual?.(before, after)) return undefined
    this.setValues.push(after)
    return { op: 'set', value: after }
  }

  findEditedAmongSet(): void {
    if (this.entered.size === 0 || this.setValues.length === 0) return
    const reached = new Set(this.setValues)
    for (const value of reached) {
      if (this.entered.has(value)) this.whole.add(value)
      // The bound is for getters that make up new objects without end.
      if (reached.size > 100_000) return
      try {
        for (const [, child] of childrenOf(shapeOf(value))) {
          if (isObject(child) && !this.options.isKnown?.(child)) reached.add(child)
        }
      } catch {
        // What cannot be read cannot be shared either.
      }
    }
  }

  /** Turns the edit that made an object into a value, which a second place can then refer to. */
  private share(value: object): boolean {
    const [source, patch] = this.entered.get(value) ?? []
    if (!source || !patch || !this.options.isKnown?.(source)) return false
    if (patch.op === 'edit')
      Object.assign(patch, { op: 'set', value, derived: { source, edit: { ...patch } } })
    return (this.retains = true)
  }

  /** Undefined if nothing differs; null if no edit leads from one to the other. */
  private edit(before: object, after: object): Edit | undefined | null {
    const old = shapeOf(before)
    const shape = shapeOf(after)
    if (!isContainer(shape) || old.kind !== shape.kind || old.name !== shape.name) return null
    this.entered.set(after, undefined)
    const edit: Edit = { op: 'edit', kind: shape.kind, children: [] }
    const widthBefore = this.width
    if (!this.fill(edit, old.content, shape)) return null

    const isInstance = shape.name !== undefined && shape.name !== NULL_PROTOTYPE
    const changed = edit.children.length > 0 || edit.splice || edit.removed || edit.order
    // An instance may differ in private fields, so even an empty edit has to carry it.
    if (isInstance && (changed || !this.options.isEqual)) {
      this.retains = true
      return { ...edit, result: after }
    }
    if (changed) return edit
    if (this.width - widthBefore >= LARGE_COPY && this.entered.size > 1 && this.path.length > 0) {
      this.equalCopy = [...this.path]
    }
    return undefined
  }

  private fill(edit: Edit, old: unknown, shape: ContainerShape): boolean {
    switch (shape.kind) {
      case 'object':
        this.fields(edit, old as Fields, shape.content)
        return true
      case 'map':
        return this.pairs(edit, old as Map<unknown, unknown>, shape.content)
      case 'set':
        this.items(edit, [...(old as Set<unknown>)], [...shape.content])
        return true
      case 'array':
        if (isSparse(old as unknown[]) || isSparse(shape.content)) return false
        this.items(edit, old as unknown[], shape.content)
        return true
    }
  }

  private child(edit: Edit, key: Key, before: unknown, after: unknown): void {
    this.path.push(key)
    const patch = this.visit(before, after)
    this.path.pop()
    if (!patch) return
    // Most edits have one child and are kept for long. A first `push` reserves room for 17.
    if (edit.children.length === 0) edit.children = [[key, patch]]
    else edit.children.push([key, patch])
  }

  private items(edit: Edit, before: unknown[], after: unknown[]): void {
    this.width += after.length
    const { splice, changed } = align(before, after)
    if (splice) edit.splice = splice
    for (const [at, source] of changed)
      this.child(edit, at, source === NEW ? MISSING : before[source], after[at])
  }

  private fields(edit: Edit, before: Fields, after: Fields): void {
    const { listings } = this.options
    const keys = Object.keys(after)
    const values = keys.length < HASH_TABLE ? Object.values(after) : keys.map((key) => after[key])
    const listing = listings?.get(before)
    // The app may have mutated `before` since, so its listing may only tell what to pass over.
    const known = listing && isSameList(listing.keys, keys) ? listing : undefined
    const oldKeys = known?.keys ?? Object.keys(before)
    this.width += keys.length
    for (let at = 0; at < keys.length; at++) {
      if (known && Object.is(values[at], known.values[at])) continue
      const key = keys[at]!
      const old = key === oldKeys[at] || isListed(before, key) ? before[key] : MISSING
      if (!Object.is(old, values[at])) this.child(edit, key, old, values[at])
    }
    if (listing) listings!.delete(before)
    if (keys.length >= WIDE) listings?.set(after, { keys: known?.keys ?? keys, values })
    if (!known && !isSameList(oldKeys, keys))
      rekey(
        edit,
        oldKeys,
        keys,
        (key) => isListed(before, key),
        (key) => isListed(after, key),
      )
  }

  private pairs(edit: Edit, before: Map<unknown, unknown>, after: Map<unknown, unknown>): boolean {
    const [oldKeys, keys] = [[...before.keys()], [...after.keys()]] as [Key[], Key[]]
    const [oldValues, values] = [[...before.values()], [...after.values()]]
    let sameKeys = oldKeys.length === keys.length
    const changed: number[] = []
    for (let at = 0; at < keys.length; at++) {
      if (typeof keys[at] !== 'string' && !isKey(keys[at])) return false
      sameKeys &&= keys[at] === oldKeys[at]
      if (!sameKeys || !Object.is(values[at], oldValues[at])) changed.push(at)
    }
    if (!sameKeys && !oldKeys.every(isKey)) return false
    this.width += keys.length
    for (const at of changed) {
      const key = keys[at]!
      const old = key === oldKeys[at] ? oldValues[at] : before.has(key) ? before.get(key) : MISSING
      if (!Object.is(old, values[at])) this.child(edit, key, old, values[at])
    }
    if (!sameKeys)
      rekey(
        edit,
        oldKeys,
        keys,
        (key) => before.has(key),
        (key) => after.has(key),
      )
    return true
  }
}

function isSameList(a: string[], b: string[]): boolean {
  return a.length === b.length && a.every((key, at) => key === b[at])
}

function isListed(object: object, key: Key): boolean {
  return Object.prototype.propertyIsEnumerable.call(object, key)
}

/** Notes the keys that went, and the order of the rest if removing and appending does not give it. */
function rekey(
  edit: Edit,
  oldKeys: Key[],
  keys: Key[],
  had: (key: Key) => boolean,
  has: (key: Key) => boolean,
): void {
  const removed: Key[] = []
  const natural: Key[] = []
  for (const key of oldKeys) (has(key) ? natural : removed).push(key)
  for (const [key] of edit.children) if (!had(key)) natural.push(key)
  if (removed.length > 0) edit.removed = removed

  const ordered = (list: Key[]): Key[] =>
    edit.kind === 'map' ? list : list.filter((key) => !isIndexKey(key))
  const { splice } = align(ordered(natural), ordered(keys), true)
  if (splice) edit.order = splice
}
