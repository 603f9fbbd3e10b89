import type { Lineage, LineageSlot } from '../../core/recording/lineage.ts'
import { countLeading } from '../../core/values/binary-search.ts'
import type { PlainTree } from '../../core/values/plain-tree.ts'
import type { ShallowCopy } from './shallow-copy.ts'

interface EarlierCopy {
  copy: ShallowCopy
  /** It was valid before this version. */
  until: number
  /** The last audit that found the object like it. */
  audit: number
}

/** What is known of one of the app's objects. It is a class for the reason that `Contents` is. */
export class Note implements LineageSlot {
  /** Counts the objects in the order in which they were first observed; 0 until then. */
  serial = 0
  copy: ShallowCopy | undefined = undefined
  /** What it held before it was mutated, oldest first. */
  earlier: EarlierCopy[] | undefined = undefined
  /** Neither it nor anything within it can change. */
  isConstant = false
  /** False for what may be part of a state that Reset or Revert can ask for at any time. */
  mayArchive = false
  /** The last walk that came by, and the last audit that found it unchanged. */
  walk = 0
  audit = 0
  lineage: Lineage | undefined = undefined
  tree: PlainTree | undefined = undefined
  index = 0
}

/** Undefined unless the object has been mutated since that version. */
export function earlierCopyAt(note: Note | undefined, version: number): EarlierCopy | undefined {
  const earlier = note?.earlier
  return earlier?.[countLeading(earlier, ({ until }) => until <= version)]
}
