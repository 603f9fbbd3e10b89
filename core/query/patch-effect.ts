import { spansOf } from '../patch/align.ts'
import { applyPatch } from '../patch/draft.ts'
import type { Edit, Patch } from '../patch/patch.ts'
import { stepInto } from '../text/keys.ts'
import { isEqual } from '../values/equal.ts'
import { isObject } from '../values/fields.ts'
import { childOf, childReader, type Key, MISSING } from '../values/path.ts'
import { type ContainerShape, shapeOf } from '../values/shape.ts'
import { NEW, type Splice } from '../values/splice.ts'
import { idOf } from './row-labels.ts'
import { itemsOf, matchRows } from './rows.ts'

// What a patch does to a value. A patch tells where to look, not what changed: it also replaces
// objects by equal ones. These functions read the value there, and copy no wide container if they
// can help it, so that a query can ask them about every entry of a long history.

/** The shape of `before`, if it is the kind of container that the edit expects. */
export function editedShape(before: unknown, { kind }: Edit): ContainerShape | undefined {
  const shape = isObject(before) ? shapeOf(before) : undefined
  return shape?.kind === kind ? (shape as ContainerShape) : undefined
}

/** Whether the patch leads to a value that is not equal to `before`. */
export function hasEffect(before: unknown, patch: Patch | undefined): boolean {
  if (!patch) return false
  const shape = patch.op === 'edit' && editedShape(before, patch)
  if (shape && patch.splice) {
    // The length or the first row of a splice nearly always tells, and saves copying the list.
    const { at } = patch.splice
    if (growthOf(patch.splice) !== 0) return true
    if (hasEffect(childOf(shape, at), patchWithin(before, patch, at, at))) return true
  }
  if (!shape || patch.splice || patch.order) return !isEqual(before, applyPatch(before, patch))
  const child = childReader(shape)
  return (
    !!patch.removed?.some((key) => child(key) !== MISSING) ||
    patch.children.some(([key, it]) => hasEffect(child(key), it))
  )
}

/**
 * The patch that leads from the child at the typed step `from` before a patch to the child at `to`
 * after it. A child that goes is set to `MISSING`.
 */
export function patchWithin(before: unknown, patch: Patch, from: Key, to: Key): Patch | undefined {
  const set = (value: unknown): Patch => ({ op: 'set', value })
  const readAfter = (): Patch => set(stepInto(applyPatch(before, patch), to)[1])
  const shape = patch.op === 'edit' && editedShape(before, patch)
  if (!shape) return readAfter()

  if (shape.kind === 'array' || shape.kind === 'set') {
    const { splice } = patch
    if (!/^\d+$/.test(String(to))) {
      // `length` or `size`
      const [, count] = stepInto(before, to)
      return splice && typeof count === 'number' ? set(count + growthOf(splice)) : undefined
    }
    const source = oldPosition(splice, Number(to))
    const child = patch.children.find(([key]) => key === Number(to))?.[1]
    if (source === Number(from)) return child
    return set(applyPatch(source === NEW ? MISSING : childOf(shape, source), child))
  }

  const [key, old] = stepInto(before, to)
  // A Map's `size`, an entry that is not there yet, or one whose key a patch cannot name.
  if (shape.kind === 'map' && !shape.content.has(key)) {
    const isAbout = (it: Key): boolean => to === 'size' || String(it) === String(to)
    const isTouched = patch.children.some(([it]) => isAbout(it) && !shape.content.has(it))
    return isTouched || (old !== MISSING && (patch.removed || to !== 'size'))
      ? readAfter()
      : undefined
  }
  if (patch.removed?.includes(key)) return set(MISSING)
  return patch.children.find(([it]) => it === key)?.[1]
}

export interface RowMoves extends Splice {
  /** How many rows the list had before. */
  length: number
}

/** How a patch rearranges the rows of a list, as the diff shows it. Undefined if all stay put. */
export function rowMoves(before: unknown, patch: Patch): RowMoves | undefined {
  const shape = isObject(before) ? shapeOf(before) : undefined
  if (shape?.kind !== 'array' && shape?.kind !== 'set') return undefined
  const length = shape.kind === 'set' ? shape.content.size : shape.content.length
  if (patch.op === 'edit' && isSimpleListEdit(shape, patch))
    return patch.splice && { ...patch.splice, length }

  const after = applyPatch(before, patch)
  const [old, rows] = [itemsOf(shape), isObject(after) ? itemsOf(shapeOf(after)) : undefined]
  if (!old || !rows) return undefined
  const { start, oldEnd, sources } = matchRows(old, rows, shape.kind === 'set')
  if (old.length === rows.length && sources.every((source, at) => source === start + at))
    return undefined
  return { at: start, count: oldEnd - start, spans: spansOf(sources), length }
}

/**
 * Whether an edit of a list only adds rows, only removes some, or edits them in place. The diff
 * would then match the rows as the patch does, and need not be made.
 */
export function isSimpleListEdit(shape: ContainerShape, edit: Edit): boolean {
  const { splice, children, kind } = edit
  if (kind !== shape.kind) return false
  if (splice) {
    const isRemoval = splice.spans.length === 0 && children.length === 0
    const isInsertion = splice.count === 0 && children.length === growthOf(splice)
    return isRemoval || isInsertion || isSliding(shape, splice, children)
  }
  const row = childReader(shape)
  return children.every(([at, patch]) => {
    const id = idOf(row(at))
    if (id === undefined) return children.length === 1
    return !hasEffect(id, patchWithin(row(at), patch, 'id', 'id'))
  })
}

/** Whether one row comes at one end as an unrelated one goes at the other, as in a capped log. */
function isSliding(shape: ContainerShape, splice: Splice, children: Edit['children']): boolean {
  const { at, count, spans } = splice
  const [key, patch] = children[0] ?? []
  const last = at + count - 1
  const expected = key === at ? [NEW, 1, at, count - 1] : [at + 1, count - 1, NEW, 1]
  if (count < 4 || children.length > 1 || patch?.op !== 'set' || String(spans) !== String(expected))
    return false
  const gone = childOf(shape, key === at ? last : at)
  const id = idOf(gone)
  return (
    isObject(gone) && (id === undefined ? !isEqual(gone, patch.value) : id !== idOf(patch.value))
  )
}

export function growthOf({ count, spans }: Splice): number {
  let growth = -count
  for (let span = 1; span < spans.length; span += 2) growth += spans[span]!
  return growth
}

/** Where a row stands after a splice, or `NEW` if it was removed. */
export function newPosition(splice: Splice | undefined, old: number): number {
  if (!splice || old < splice.at) return old
  const { at, count, spans } = splice
  let position = at
  for (let span = 0; span < spans.length; position += spans[span + 1]!, span += 2) {
    const offset = old - spans[span]!
    if (spans[span] !== NEW && offset >= 0 && offset < spans[span + 1]!) return position + offset
  }
  return old < at + count ? NEW : position + old - at - count
}

/** Where a row stood before a splice, or `NEW` if it was added. */
export function oldPosition(splice: Splice | undefined, position: number): number {
  if (!splice || position < splice.at) return position
  const { at, count, spans } = splice
  let offset = position - at
  for (let span = 0; span < spans.length; offset -= spans[span + 1]!, span += 2)
    if (offset < spans[span + 1]!) return spans[span] === NEW ? NEW : spans[span]! + offset
  return at + count + offset
}
