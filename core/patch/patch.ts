import type { Key, Path } from '../values/path.ts'
import type { ContainerShape } from '../values/shape.ts'
import type { Splice } from '../values/splice.ts'

/** What turns one state into the next: a tree with a node for each value that changed. */
export type Patch = Replacement | Edit

export interface Replacement {
  op: 'set'
  value: unknown
  /**
   * The value is what `edit` makes of `source`, which is shorter to write if the reader has that.
   * With `isInPlace`, the source is what was in this place, and a reader takes the patch for that edit.
   */
  derived?: { source: object; edit: Edit; isInPlace: boolean }
}

/** Applied in this order: `splice` or `removed`, then `children`, then `order`. */
export interface Edit {
  op: 'edit'
  kind: ContainerShape['kind']
  /** Changed and new children. In an array or Set, a key is the position after the splice. */
  children: [Key, Patch][]
  /** Arrays and Sets only. */
  splice?: Splice
  /** Objects and Maps only. */
  removed?: Key[]
  /** Objects and Maps only: rearranges the keys (an object's index keys aside). */
  order?: Splice
  /**
   * The very object that this edit leads to. Applying the edit then gives that object and no copy,
   * which is how an object that stands in two places stays one. It is never written.
   */
  result?: unknown
  /** The copy is to be frozen, as the app's own object was. It is never written. */
  isFrozen?: boolean
  /** The container was replaced by an equal one. A reader may just as well keep the old one. */
  isEqualCopy?: boolean
}

/** Below this depth a changed value is set whole, which keeps every walk over a patch shallow. */
export const MAX_PATCH_DEPTH = 64

/** The value that a patch leads to, if it holds that. */
export function resultOf(patch: Patch): unknown {
  return patch.op === 'set' ? patch.value : patch.result
}

const NO_CHILDREN: Edit['children'] = []

/** Frees all of an edit but its `result`. It may have been turned into a derived value since. */
export function dropSteps(edit: Edit & Pick<Replacement, 'derived'>): void {
  edit.children = NO_CHILDREN
  edit.splice &&= undefined
  edit.derived &&= undefined
}

/** Wraps a patch so that it applies at `path`; `kindAt` gives the container kind at each depth. */
export function nest(patch: Patch, path: Path, kindAt: (depth: number) => Edit['kind']): Patch {
  return path.reduceRight<Patch>(
    (child, key, depth) => ({ op: 'edit', kind: kindAt(depth), children: [[key, child]] }),
    patch,
  )
}

/** The same patch, less the edits that only make equal copies. */
export function withoutEqualCopies(patch: Patch | undefined): Patch | undefined {
  if (!patch || patch.op === 'set') return patch
  if (patch.isEqualCopy) return undefined
  const children: Edit['children'] = []
  for (const [key, child] of patch.children) {
    const kept = withoutEqualCopies(child)
    if (kept) children.push([key, kept])
  }
  return { ...patch, children }
}
