import { MOST_MUTATED_PATHS } from '../../core/history/entry.ts'
import { makePatch } from '../../core/patch/make-patch.ts'
import { MAX_PATCH_DEPTH, type Patch } from '../../core/patch/patch.ts'
import { isEqual } from '../../core/values/equal.ts'
import { isObject } from '../../core/values/fields.ts'
import { childOf, MISSING, type Path } from '../../core/values/path.ts'
import { shapeOf } from '../../core/values/shape.ts'

interface Change {
  before: unknown
  after: unknown
  path: Path
}

/**
 * The paths at which a state differs from its copy from before a mutation. `copies` has the copy of
 * each object that is mutated or holds one. Each of these is compared by itself, at its shortest path:
 *
 *   the state   rows[0].next is rows[1], whose count is mutated, and rows[1].next is rows[0]
 *   gives       rows[1].count, and no path for rows[0]
 */
export function mutatedPaths(
  before: unknown,
  after: unknown,
  copies: Map<object, object>,
  isKnown: (value: object) => boolean,
): Path[] {
  const paths: Path[] = []
  const queue: Change[] = [{ before, after, path: [] }]
  const reached = new Set([after])
  for (const change of queue) {
    const patch = makePatch(change.before, change.after, {
      isEqual,
      isKnown: (value, parent) => (!!parent || value !== change.after) && isKnown(value),
    })
    for (const it of patch ? changesOf(patch, change.before, change.path, new Set()) : []) {
      const isCopied = isObject(it.before) && copies.get(it.after as object) === it.before
      const isWithin = it.path.length > change.path.length && it.path.length < MAX_PATCH_DEPTH
      if (isCopied && isWithin) {
        if (!reached.has(it.after)) queue.push(it)
        reached.add(it.after)
      } else if (paths.push(it.path) === MOST_MUTATED_PATHS) return paths
    }
  }
  return paths
}

/** A list that was spliced counts as one change, and an object in two places only in its first. */
function* changesOf(
  patch: Patch,
  before: unknown,
  path: Path,
  reported: Set<unknown>,
): Generator<Change> {
  if (patch.op === 'set' && patch.derived) {
    reported.add(patch.value)
    yield* changesOf(patch.derived.edit, before, path, reported)
  } else if (patch.op === 'set') {
    if (!reported.has(patch.value)) yield { before, after: patch.value, path }
  } else if (patch.splice || patch.order) {
    yield { before, after: MISSING, path }
  } else {
    const shape = shapeOf(before as object)
    for (const key of patch.removed ?? [])
      yield { before: childOf(shape, key), after: MISSING, path: [...path, key] }
    for (const [key, child] of patch.children)
      yield* changesOf(child, childOf(shape, key), [...path, key], reported)
  }
}
