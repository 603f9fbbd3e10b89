import type { Entry } from '../history/entry.ts'
import type { History } from '../history/history.ts'
import { applyPatch, Draft } from '../patch/draft.ts'
import type { Patch } from '../patch/patch.ts'
import { describePath, formatPath } from '../text/path.ts'
import { formatCount } from '../text/units.ts'
import { contentsOf } from '../values/contents.ts'
import { isObject } from '../values/fields.ts'
import { childReader, type Key, MISSING, type Path } from '../values/path.ts'
import { shapeOf } from '../values/shape.ts'
import { diffValues, flatten } from './diff.ts'
import { editedShape, growthOf, hasEffect, isSimpleListEdit } from './patch-effect.ts'

export const NO_CHANGE = 'no change'

const NAMED_PATHS = 3
const NAMED_BRANCHES = 8
/** Going on from the last answer beats a seek for up to this many entries. */
const MAX_STRIDE = 1000
/** After a seek backward, as when a list scrolls up, this many summaries are made at once. */
const BLOCK = 32

const summaries = new WeakMap<Entry, string>()
/** For each history, the state at which the last summary left off. */
const cursors = new WeakMap<History, { revision: number; position: number; draft: Draft }>()

/**
 * What the entry at a position changed, in a few words: `cart.items, cart.total` or `6 in cart,
 * 1 in ui`. Asking in rising order costs no more than the patches.
 */
export function summaryAt(history: History, position: number): string {
  const { entries, revision } = history
  const wanted = entries[position - 1]!
  if (!wanted.patch) return NO_CHANGE
  if (summaries.has(wanted)) return summaries.get(wanted)!

  let cursor = cursors.get(history)
  const isBehind = !!cursor && position <= cursor.position
  const first = isBehind ? Math.max(1, position - BLOCK) : position
  if (cursor?.revision !== revision || isBehind || position > cursor.position + MAX_STRIDE) {
    cursor = { revision, position: first - 1, draft: new Draft(history.stateAt(first - 1)) }
    cursors.set(history, cursor)
  }
  while (cursor.position < position) {
    const entry = entries[cursor.position++]!
    if (cursor.position >= first && !summaries.has(entry))
      summaries.set(entry, summarize(cursor.draft.state, entry.patch))
    cursor.draft.apply(entry.patch)
  }
  return summaries.get(wanted)!
}

interface Branch {
  key: Key
  before: unknown
  patch: Patch
}

function summarize(state: unknown, patch: Patch | undefined): string {
  if (!patch) return NO_CHANGE
  const branches = changedBranches(state, patch)
  if (branches.length === 0) return hasEffect(state, patch) ? describePath([]) : NO_CHANGE
  const paths = branches.slice(0, NAMED_PATHS + 1).flatMap(({ key, before, patch }): Path[] => {
    const within = changedBranches(before, patch)
    return within.length === 0 ? [[key]] : within.map((it) => [key, it.key])
  })
  if (paths.length <= NAMED_PATHS) return paths.map(formatPath).join(', ')
  const counts = branches.slice(0, NAMED_BRANCHES).map(({ key, before, patch }) => {
    const name = formatPath([key])
    const isRemoved = patch.op === 'set' && patch.value === MISSING
    return isRemoved ? `${name} removed` : `${formatCount(countChanges(before, patch))} in ${name}`
  })
  const others = branches.length - counts.length
  return counts.join(', ') + (others > 0 ? ` and ${formatCount(others)} more` : '')
}

/** The children of an object or a Map that a patch changes. A list counts as one value. */
function changedBranches(value: unknown, patch: Patch): Branch[] {
  const kind = isObject(value) && shapeOf(value).kind
  if (kind !== 'object' && kind !== 'map') return []
  const shape = patch.op === 'edit' && editedShape(value, patch)
  if (!shape) {
    const changes = diffValues(value, applyPatch(value, patch))?.children ?? []
    return changes.map(({ key, before, after }) => ({
      key,
      before,
      patch: { op: 'set', value: after },
    }))
  }
  const child = childReader(shape)
  const removals = (patch.removed ?? []).map((key): [Key, Patch] => [
    key,
    { op: 'set', value: MISSING },
  ])
  return [...patch.children, ...removals]
    .map(([key, it]) => ({ key, before: child(key), patch: it }))
    .filter((it) => hasEffect(it.before, it.patch))
}

/** How many changes the diff lists. */
function countChanges(before: unknown, patch: Patch): number {
  const shape = patch.op === 'edit' && !patch.order && editedShape(before, patch)
  const isList = shape && (shape.kind === 'array' || shape.kind === 'set')
  if (!shape || (isList && !isSimpleListEdit(shape, patch)))
    return [...flatten(diffValues(before, applyPatch(before, patch)))].length
  // Each child is a row that came, and `children - growth` rows went.
  if (patch.splice) return 2 * patch.children.length - growthOf(patch.splice)
  const child = childReader(shape)
  return patch.children.reduce(
    (count, [key, it]) => count + countChanges(child(key), it),
    patch.removed?.length ?? 0,
  )
}

const widths = new WeakMap<object, number>()

/** How many children a value has, and at least 1. */
function widthOf(value: unknown): number {
  if (!isObject(value)) return 1
  if (!widths.has(value)) widths.set(value, contentsOf(value)?.values.length || 1)
  return widths.get(value)!
}

/** About how many values a patch sets, removes or moves. It reads no state, so it is cheap. */
export function changeCount(patch: Patch | undefined): number {
  if (!patch || patch.op === 'set') return patch ? widthOf(patch.value) : 0
  let count = patch.removed?.length ?? 0
  for (const [, child] of patch.children) count += changeCount(child)
  return count || (patch.splice || patch.order ? 1 : 0)
}
