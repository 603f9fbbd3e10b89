import { copyOfWide, WIDE_OBJECT } from '../values/contents.ts'
import { type Fields, hasOwn, isIndexKey, isObject, writeField } from '../values/fields.ts'
import { changedWithin, isTooLarge } from '../values/opaque.ts'
import { childrenOf, type Key } from '../values/path.ts'
import { shapeOf } from '../values/shape.ts'
import { rearrange, type Splice } from '../values/splice.ts'
import type { Edit, Patch } from './patch.ts'

export interface DraftOptions {
  /** Learns the last edit that went into each copy. */
  lastEdits?: WeakMap<object, Edit>
  /** Gives what is to be copied in place of an object that has been mutated since. */
  asItWas?: (value: object) => object
  /** A patch says nothing of symbol keys, so by default a copy has none. */
  keepsSymbols?: boolean
}

/**
 * Applies a series of patches with one copy per touched object: the first patch to touch an object
 * copies it, and later ones change that copy. Nothing that was given or handed out is changed.
 *
 * A patch that does not fit the state, as in a damaged file, applies as far as it can.
 */
export class Draft {
  /** Read it only between patches, and keep none of it: use `finish` or `release` for that. */
  state: unknown
  /** How many children it has copied since the last `finish`. */
  copied = 0
  private owned = new WeakSet<object>()
  private toFreeze: Set<object> | undefined
  private readonly options: DraftOptions

  constructor(state: unknown, options: DraftOptions = {}) {
    this.state = state
    this.options = options
  }

  apply(patch: Patch | undefined): this {
    if (patch) this.state = this.patched(this.state, patch)
    return this
  }

  /** The state so far, safe to keep. The draft can go on. */
  finish(): unknown {
    if (this.copied > 0) this.owned = new WeakSet()
    this.copied = 0
    this.toFreeze?.forEach((copy) => Object.freeze(copy))
    this.toFreeze = undefined
    return this.state
  }

  /** Makes a value of the state so far safe to keep: later patches copy it again. */
  release(value: unknown): void {
    if (!isObject(value) || !this.owned.delete(value)) return
    for (const [, child] of childrenOf(shapeOf(value))) this.release(child)
  }

  private patched(value: unknown, patch: Patch): unknown {
    if (patch.op === 'set') return patch.value
    if (patch.result) return patch.result
    // The recording has only a label for this value, so all that can be shown is that it changed.
    if (isTooLarge(value)) return changedWithin(value)
    const target = this.own(value, patch.kind)
    this.options.lastEdits?.set(target, patch)
    if (patch.isFrozen) (this.toFreeze ??= new Set()).add(target)
    else this.toFreeze?.delete(target)
    if (patch.kind === 'object') this.editFields(target as Fields, patch)
    else if (patch.kind === 'array') this.editItems(target as unknown[], patch)
    else if (patch.kind === 'map') this.editPairs(target as Map<unknown, unknown>, patch)
    else {
      const set = target as Set<unknown>
      const members = [...set]
      this.editItems(members, patch)
      set.clear()
      for (const member of members) set.add(member)
    }
    return target
  }

  private own(value: unknown, kind: Edit['kind']): object {
    const isOwned = isObject(value) && this.owned.has(value)
    const { asItWas } = this.options
    const shape = isObject(value)
      ? shapeOf(asItWas && !isOwned ? asItWas(value) : value)
      : undefined
    const content = shape?.kind === kind ? shape.content : undefined
    if (content && isOwned) return content

    let copy: object
    if (kind === 'object') copy = this.copyFields((content ?? {}) as Fields)
    else {
      const items = [...((content ?? []) as Iterable<[unknown, unknown]>)]
      this.copied += items.length
      copy = kind === 'array' ? items : kind === 'map' ? new Map(items) : new Set(items)
    }
    if (content && shape?.name) Object.setPrototypeOf(copy, Object.getPrototypeOf(content))
    this.copied++
    this.owned.add(copy)
    return copy
  }

  private copyFields(source: Fields): Fields {
    const keys = Object.keys(source)
    this.copied += keys.length
    if (this.options.keepsSymbols) return { ...source }
    const isNarrow = keys.length < WIDE_OBJECT && Object.getOwnPropertySymbols(source).length === 0
    return isNarrow ? { ...source } : copyOfWide(source, keys)
  }

  private editFields(target: Fields, { removed, children, order }: Edit): void {
    for (const key of removed ?? []) delete target[key]
    for (const [key, patch] of children) {
      writeField(target, key, this.patched(hasOwn(target, key) ? target[key] : undefined, patch))
    }
    if (!order) return
    for (const key of reordered(
      Object.keys(target).filter((key) => !isIndexKey(key)),
      order,
    )) {
      const value = target[key]
      delete target[key]
      writeField(target, key, value)
    }
  }

  private editPairs(target: Map<unknown, unknown>, { removed, children, order }: Edit): void {
    for (const key of removed ?? []) target.delete(key)
    for (const [key, patch] of children) target.set(key, this.patched(target.get(key), patch))
    if (!order) return
    for (const key of reordered([...target.keys()] as Key[], order)) {
      const value = target.get(key)
      if (target.delete(key)) target.set(key, value)
    }
  }

  private editItems(target: unknown[], { splice, children }: Edit): void {
    if (splice) asPlainList(target, () => rearrange(target, splice))
    for (const [key, patch] of children) {
      const at = Math.min(key as number, target.length)
      target[at] = this.patched(target[at], patch)
    }
  }
}

/** V8 moves the items of a list that has a class many times slower. */
function asPlainList(list: unknown[], work: () => void): void {
  const prototype: object | null = Object.getPrototypeOf(list)
  if (prototype === Array.prototype) return work()
  Object.setPrototypeOf(list, Array.prototype)
  work()
  Object.setPrototypeOf(list, prototype)
}

/** The keys to append again, one by one, for the order to come out right. */
function reordered(keys: Key[], order: Splice): Key[] {
  rearrange(keys, order)
  return keys.slice(order.at)
}

export function applyPatch(
  state: unknown,
  patch: Patch | undefined,
  options?: DraftOptions,
): unknown {
  return new Draft(state, options).apply(patch).finish()
}
