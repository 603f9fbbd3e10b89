import { type Contents, isSameList } from '../../core/values/contents.ts'
import type { Fields } from '../../core/values/fields.ts'
import type { TreeSlot, PlainTree } from '../../core/values/plain-tree.ts'
import { SHARED_STRING_LENGTH, TAG } from '../../core/values/tags.ts'

const MAX_DEPTH = 100
/** The encoder has a limit of its own for a text, which lies above this. */
const MAX_STRING_LENGTH = 1e7
const NOT_PLAIN = new Error('not plain JSON')

interface Observer<Observed> {
  /** Throws if the object may not be in the tree. */
  enter(value: object): Observed
  /** `contents` is undefined if the object and all within it are frozen. */
  leave(value: object, observed: Observed, contents: Contents | undefined): void
}

/**
 * Checks that a value is plain JSON, numbers its objects and copies each, all in one pass: on a
 * large response, each further pass costs about as much as writing it.
 */
export function capturePlainTree<Observed extends TreeSlot>(
  root: object,
  observer: Observer<Observed>,
): [PlainTree, string] | undefined {
  const tree: PlainTree = { parents: [], positions: [] }
  const { parents, positions } = tree
  const entered: Observed[] = []
  /** Rows mostly have the keys of the row before, and then share that list. */
  const keysByDepth: string[][] = []

  const keysOf = (value: object, depth: number): string[] => {
    const keys = Object.keys(value)
    if (isSameList(keys, keysByDepth[depth]) && keys.length > 0) return keysByDepth[depth]!
    if (keys.includes(TAG)) throw NOT_PLAIN
    return (keysByDepth[depth] = keys)
  }

  /** Whether the value is deeply frozen. */
  const visit = (value: object, parent: number, position: number, depth: number): boolean => {
    const prototype: unknown = Object.getPrototypeOf(value)
    const isArray = prototype === Array.prototype
    // A Vue proxy passes for plain, and must not be read.
    const isPlain = (isArray || prototype === Object.prototype) && !(value as Fields).__v_raw
    if (!isPlain || depth > MAX_DEPTH) throw NOT_PLAIN
    const observed = observer.enter(value)
    if (observed.tree) throw NOT_PLAIN
    const index = parents.push(parent) - 1
    positions.push(position)
    entered.push(observed)
    observed.tree = tree
    observed.index = index

    const keys = isArray ? undefined : keysOf(value, depth)
    const values: unknown[] = isArray ? [...(value as unknown[])] : Object.values(value)
    let isFrozen = Object.isFrozen(value)
    for (let at = 0; at < values.length; at++) {
      const child = values[at]
      if (typeof child === 'string') {
        if (child.length < SHARED_STRING_LENGTH) continue
        if (child.length > MAX_STRING_LENGTH) throw NOT_PLAIN
        parents.push(index)
        positions.push(at)
      } else if (typeof child === 'number') {
        if (!Number.isFinite(child) || Object.is(child, -0)) throw NOT_PLAIN
      } else if (typeof child === 'object') {
        if (child !== null && !visit(child, index, at, depth + 1)) isFrozen = false
      } else if (typeof child !== 'boolean') throw NOT_PLAIN
    }
    const kind = isArray ? 'array' : 'object'
    observer.leave(value, observed, isFrozen ? undefined : { kind, name: undefined, keys, values })
    return isFrozen
  }

  try {
    if ('toJSON' in Array.prototype) return undefined
    visit(root, -1, 0, 0)
    return [tree, JSON.stringify(root)]
  } catch {
    for (const observed of entered) observed.tree = undefined
    return undefined
  }
}
