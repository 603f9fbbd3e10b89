import { align } from '../patch/align.ts'
import { NEW } from '../patch/patch.ts'
import { isEqual } from '../values/equal.ts'
import { isObject, isSparse } from '../values/fields.ts'
import { childOf, type Key, listingOf, MISSING, type Path } from '../values/path.ts'
import { type ContainerShape, isContainer, shapeOf } from '../values/shape.ts'
import { movedItems } from './moves.ts'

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

/** Compares values, stopping at `===`. It remembers pairs, so keep one for a run of related states. */
export class Comparer {
  private readonly known = new WeakMap<object, [before: object, children: Change[] | undefined]>()

  compare(before: unknown, after: unknown, key: Key = '', depth = 0): Change | undefined {
    if (Object.is(before, after)) return undefined
    if (before === MISSING) return { op: 'add', key, before, after }
    if (after === MISSING) return { op: 'remove', key, before, after }
    const replaced: Change = { op: 'replace', key, before, after }
    if (!isObject(before) || !isObject(after) || depth > MAX_DEPTH)
      return isEqual(before, after) ? undefined : replaced
    const [old, shape] = [shapeOf(before), shapeOf(after)]
    if (
      !isContainer(old) ||
      !isContainer(shape) ||
      old.kind !== shape.kind ||
      old.name !== shape.name
    )
      return isEqual(before, after) ? undefined : replaced

    let pair = this.known.get(after)
    if (pair?.[0] !== before) {
      // While a pair is being compared it counts as equal, which ends a cycle.
      this.known.set(after, (pair = [before, undefined]))
      const [oldItems, items] = [itemsOf(old), itemsOf(shape)]
      pair[1] =
        oldItems && items ? this.lists(oldItems, items, depth) : this.keyed(old, shape, depth)
      if (!pair[1] && !oldItems !== !items) return replaced
    }
    return pair[1] && { op: 'edit', key, before, after, children: pair[1] }
  }

  private keyed(old: ContainerShape, shape: ContainerShape, depth: number): Change[] | undefined {
    const [[oldKeys, oldValues], [keys, values]] = [listingOf(old), listingOf(shape)]
    const changes: Change[] = []
    const add = (before: unknown, after: unknown, key: Key): void => {
      const change = this.compare(before, after, key, depth + 1)
      if (change) changes.push(change)
    }
    let isInStep = oldKeys.length === keys.length
    keys.forEach((key, index) => {
      isInStep &&= key === oldKeys[index]
      add(key === oldKeys[index] ? oldValues[index] : childOf(old, key), values[index], key)
    })
    for (const [index, key] of isInStep ? [] : oldKeys.entries())
      if (childOf(shape, key) === MISSING) add(oldValues[index], MISSING, key)
    return changes.length > 0 || !isInStep ? changes : undefined
  }

  private lists(before: unknown[], after: unknown[], depth: number): Change[] | undefined {
    const { splice, changed } = align(before, after)
    const changes: Change[] = []
    const compareAt = (at: number, source: number): Change | undefined => {
      const change = this.compare(
        source === NEW ? MISSING : before[source],
        after[at],
        at,
        depth + 1,
      )
      return change && { ...change, at }
    }
    if (!splice) {
      for (const [at, source] of changed) {
        const change = compareAt(at, source)
        if (change) changes.push(change)
      }
      return changes.length > 0 ? changes : undefined
    }

    const sources: number[] = []
    for (let run = 0; run < splice.runs.length; run += 2) {
      const first = splice.runs[run]!
      for (let n = 0; n < splice.runs[run + 1]!; n++) sources.push(first === NEW ? NEW : first + n)
    }
    const kept = new Set(sources)
    const moved = movedItems(sources)
    let oldAt = splice.at
    const removeUpTo = (end: number, at: number): void => {
      for (; oldAt < end; oldAt++)
        if (!kept.has(oldAt))
          changes.push({ op: 'remove', key: oldAt, before: before[oldAt], after: MISSING, at })
    }
    for (const [offset, source] of sources.entries()) {
      const at = splice.at + offset
      // What went is listed in front of what took its place.
      if (source === NEW)
        removeUpTo(Math.min(oldAt + Number(!kept.has(oldAt)), splice.at + splice.count), at)
      else if (!moved.has(source)) removeUpTo(source + 1, at)
      const change = compareAt(at, source)
      if (moved.has(source)) {
        const move = { key: at, at, from: source, before: before[source], after: after[at] }
        changes.push({ op: 'move', ...move, children: change?.children })
      } else if (change) changes.push(change)
    }
    removeUpTo(splice.at + splice.count, splice.at + sources.length)
    return changes
  }
}

function itemsOf(shape: ContainerShape): unknown[] | undefined {
  if (shape.kind === 'set') return [...shape.content]
  return shape.kind === 'array' && !isSparse(shape.content) ? shape.content : undefined
}

export function compareValues(before: unknown, after: unknown): Change | undefined {
  return new Comparer().compare(before, after)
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
