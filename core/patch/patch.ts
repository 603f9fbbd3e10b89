import type { Key, Path } from '../values/path.ts'
import type { ContainerShape } from '../values/shape.ts'

/** What turns one state into the next: a tree with a node for each value that changed. */
export type Patch = Replacement | Edit

export interface Replacement {
  op: 'set'
  value: unknown
  /** A shorter way to tell the value to a reader who has `source`. */
  derived?: { source: object; edit: Edit }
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
  /** The app's own new value, where a copy could not stand in for it. It never leaves the app. */
  result?: unknown
}

/** Replaces `count` items from `at` with runs of those same items, and with new slots. */
export interface Splice {
  at: number
  count: number
  /** Flat pairs: the old position where a run starts, or `NEW`, and its length. */
  runs: number[]
}

export const NEW = -1

/** Wraps a patch so that it applies at `path`; `kindAt` gives the container kind at each depth. */
export function nest(patch: Patch, path: Path, kindAt: (depth: number) => Edit['kind']): Patch {
  return path.reduceRight<Patch>(
    (child, key, depth) => ({ op: 'edit', kind: kindAt(depth), children: [[key, child]] }),
    patch,
  )
}

/** The path of the first change in a patch. */
export function firstChange(patch: Patch): Path {
  if (patch.op === 'set' || patch.splice) return []
  const [child] = patch.children
  return child ? [child[0], ...firstChange(child[1])] : (patch.removed?.slice(0, 1) ?? [])
}
