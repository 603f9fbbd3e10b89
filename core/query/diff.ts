import { namedListingOf } from '../text/keys.ts'
import { isAlike, isAlikeSurface, isEqual, isSameSurface } from '../values/equal.ts'
import { isObject } from '../values/fields.ts'
import { hasOtherKeys, type Key, MISSING, type Path } from '../values/path.ts'
import { isContainer, type Shape, shapeOf } from '../values/shape.ts'
import { NEW } from '../values/splice.ts'
import { changedFields, changedNumbers } from './inner-changes.ts'
import { matchEntries } from './map-entries.ts'
import { itemsOf, matchRows } from './rows.ts'

/** A difference as people read it. `before` and `after` are `MISSING` where there is none. */
export interface Change {
  /** `edit`: a container with changes within. Without children, its keys changed their order. */
  op: 'add' | 'remove' | 'replace' | 'move' | 'edit'
  /** In a list: the new position or, for a removed item, the old one. */
  key: Key
  before: unknown
  after: unknown
  /** The old position of an item that moved. */
  from?: number
  /** In a list: how many items of the new list come before this line. */
  at?: number
  /** A URL or an error that was replaced has them too: its fields that differ. */
  children?: Change[]
}

export interface FlatChange {
  op: Exclude<Change['op'], 'edit'>
  path: Path
  from?: Path
  before?: unknown
  after?: unknown
}

const MAX_DEPTH = 100

/** Makes diffs, stopping at `===`. It remembers pairs, so keep one for a series of related states. */
export class Differ {
  private readonly known = new WeakMap<object, [before: object, children: Change[] | undefined]>()

  diff(before: unknown, after: unknown, key: Key = '', depth = 0): Change | undefined {
    if (Object.is(before, after)) return undefined
    if (before === MISSING) return { op: 'add', key, before, after }
    if (after === MISSING) return { op: 'remove', key, before, after }
    const replaced: Change = { op: 'replace', key, before, after }
    if (!isObject(before) || !isObject(after) || depth > MAX_DEPTH)
      return isEqual(before, after) ? undefined : replaced
    const [old, shape] = [shapeOf(before), shapeOf(after)]
    if (old.name !== shape.name) return replaced
    const numbers = changedNumbers(old, shape)
    if (numbers) return { op: 'edit', key, before, after, children: numbers }
    const fields = changedFields(old, shape)
    if (fields) return { ...replaced, children: fields }
    // Two Files show the fields that differ, but two Decimals their values and not their digits.
    const opens = (it: Shape): boolean => isContainer(it) || it.kind === 'readable'
    if (!opens(old) || !opens(shape)) return isEqual(before, after) ? undefined : replaced
    const [oldItems, items] = [itemsOf(old), itemsOf(shape)]
    // Two lists may differ in length: that shows as rows added or removed.
    const isComparable =
      old.kind === 'array' && oldItems && items
        ? old.kind === shape.kind
        : isAlikeSurface(old, shape)
    if (!isComparable) return replaced

    let pair = this.known.get(after)
    if (pair?.[0] !== before) {
      // While a pair is being compared it counts as equal, which ends a cycle.
      this.known.set(after, (pair = [before, undefined]))
      pair[1] =
        oldItems && items
          ? this.lists(oldItems, items, shape.kind === 'set', depth)
          : this.keyed(old, shape, depth)
    }
    if (pair[1]) return { op: 'edit', key, before, after, children: pair[1] }
    if (shape.kind === 'readable') return isSameSurface(old, shape) ? undefined : replaced
    // A Map's keys may differ in more than their names show.
    const keysDiffer =
      old.kind === 'map' &&
      shape.kind === 'map' &&
      !isEqual([...old.content.keys()], [...shape.content.keys()])
    return keysDiffer ? replaced : undefined
  }

  private keyed(old: Shape, shape: Shape, depth: number): Change[] | undefined {
    const [[oldKeys, oldValues], [keys, values]] = [namedListingOf(old), namedListingOf(shape)]
    const changes: Change[] = []
    const add = (before: unknown, after: unknown, key: Key): void => {
      const change = this.diff(before, after, key, depth + 1)
      if (change) changes.push(change)
    }
    if (old.kind === 'map' && shape.kind === 'map' && [old, shape].some(hasOtherKeys)) {
      // An object key's name gets a suffix if another reads alike, so names cannot match the entries.
      if (isEqual(oldValues, values) && isAlike([...old.content.keys()], [...shape.content.keys()]))
        return undefined
      const sources = matchEntries([...old.content], [...shape.content])
      for (const [at, source] of sources.entries())
        add(source === NEW ? MISSING : oldValues[source], values[at], keys[at]!)
      const kept = new Set(sources)
      for (const [at, key] of oldKeys.entries()) if (!kept.has(at)) add(oldValues[at], MISSING, key)
      return changes
    }
    if (oldKeys.length === keys.length && keys.every((key, index) => key === oldKeys[index])) {
      keys.forEach((key, index) => add(oldValues[index], values[index], key))
      return changes.length > 0 ? changes : undefined
    }
    const left = new Map(oldKeys.map((key, index) => [key, oldValues[index]]))
    keys.forEach((key, index) => {
      add(left.has(key) ? left.get(key) : MISSING, values[index], key)
      left.delete(key)
    })
    for (const [key, value] of left) add(value, MISSING, key)
    return changes
  }

  private lists(
    before: unknown[],
    after: unknown[],
    isSet: boolean,
    depth: number,
  ): Change[] | undefined {
    const { start, oldEnd, sources, moved } = matchRows(before, after, isSet)
    const changes: Change[] = []
    const kept = new Set(sources)
    let oldAt = start
    const removeUpTo = (end: number, at: number): void => {
      for (; oldAt < end; oldAt++)
        if (!kept.has(oldAt))
          changes.push({ op: 'remove', key: oldAt, before: before[oldAt], after: MISSING, at })
    }
    for (const [offset, source] of sources.entries()) {
      const at = start + offset
      // What went is listed in front of what took its place.
      if (source === NEW) {
        if (!kept.has(oldAt)) removeUpTo(Math.min(oldAt + 1, oldEnd), at)
      } else if (!moved.has(source)) removeUpTo(source + 1, at)
      const old = source === NEW ? MISSING : before[source]
      const change = this.diff(old, after[at], at, depth + 1)
      if (moved.has(source)) {
        const move = { key: at, at, from: source, before: old, after: after[at] }
        changes.push({ op: 'move', ...move, children: change?.children })
      } else if (change) changes.push({ ...change, at })
    }
    removeUpTo(oldEnd, start + sources.length)
    return changes.length > 0 ? changes : undefined
  }
}

export function diffValues(before: unknown, after: unknown): Change | undefined {
  return new Differ().diff(before, after)
}

/** Each single change with its path, in order. */
export function* flatten(change: Change | undefined, path: Path = []): Generator<FlatChange> {
  if (!change) return
  const { op, before, after, from, children } = change
  if (op === 'move') yield { op, path, from: [...path.slice(0, -1), from!] }
  else if (op !== 'edit')
    yield { op, path, ...(before !== MISSING && { before }), ...(after !== MISSING && { after }) }
  else if (children?.length === 0) yield { op: 'move', path }
  for (const child of children ?? []) yield* flatten(child, [...path, child.key])
}
