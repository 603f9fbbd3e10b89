import { Draft } from '../patch/draft.ts'
import { type Edit, NEW, type Patch, type Splice } from '../patch/patch.ts'
import { resolvePath } from '../text/path.ts'
import { isEqual } from '../values/equal.ts'
import { type Key, MISSING, type Path } from '../values/path.ts'
import { hasEffect } from './summary.ts'

/** Follows the value at one path through patches, without building the states around it. */
export class Tracker {
  /** Where the value is now. */
  path: Path
  /** The row that it followed was removed. */
  private isGone = false
  private draft: Draft

  constructor(state: unknown, path: Path) {
    this.path = path
    this.draft = new Draft(lookUp(state, path))
  }

  /** Or `MISSING`. A container may be changed in place by the next patch. */
  get value(): unknown {
    return this.draft.state
  }

  /** Goes along with a row that moves within its array. Tells whether the value changed. */
  follow(root: Patch | undefined): boolean {
    let patch = this.isGone ? undefined : root
    for (let depth = 0; patch?.op === 'edit' && depth < this.path.length; depth++) {
      if (patch.splice) {
        const position = newPosition(patch.splice, Number(this.path[depth]))
        if (position === NEW) {
          this.isGone = true
          return this.become(MISSING)
        }
        if (position !== this.path[depth]) this.path = this.path.with(depth, position)
      }
      const child = childPatch(patch, this.path[depth]!)
      if (child?.op === 'set') return this.become(lookUp(child.value, this.path.slice(depth + 1)))
      if (!child && patch.removed?.some((key) => isSameKey(key, this.path[depth]!)))
        return this.become(MISSING)
      patch = child
    }
    if (patch?.op === 'set') return this.become(lookUp(patch.value, this.path))
    if (!hasEffect(patch)) return false
    this.draft.apply(patch)
    return true
  }

  private become(value: unknown): boolean {
    const isChanged = !isEqual(this.value, value)
    this.draft = new Draft(value)
    return isChanged
  }
}

/** The value at a path as someone typed it, or `MISSING`. */
export function lookUp(state: unknown, path: Path): unknown {
  const { found, value } = resolvePath(state, path)
  return found ? value : MISSING
}

/** Where a value was before a patch; undefined if the patch added the row that holds it. */
export function pathBefore(root: Patch | undefined, path: Path): Path | undefined {
  let before = path
  let patch = root
  for (let depth = 0; patch?.op === 'edit' && depth < path.length; depth++) {
    if (patch.splice) {
      const position = oldPosition(patch.splice, Number(path[depth]))
      if (position === NEW) return undefined
      before = before.with(depth, position)
    }
    patch = childPatch(patch, path[depth]!)
  }
  return before
}

function isSameKey(a: Key, b: Key): boolean {
  return a === b || (typeof a !== typeof b && String(a) === String(b))
}

function childPatch({ children }: Edit, key: Key): Patch | undefined {
  for (const child of children) if (isSameKey(child[0], key)) return child[1]
  return undefined
}

function newPosition({ at, count, runs }: Splice, old: number): number {
  if (!(old >= at)) return old
  let position = at
  for (let run = 0; run < runs.length; position += runs[run + 1]!, run += 2) {
    const offset = old - runs[run]!
    if (runs[run] !== NEW && offset >= 0 && offset < runs[run + 1]!) return position + offset
  }
  return old < at + count ? NEW : position + old - at - count
}

function oldPosition({ at, count, runs }: Splice, position: number): number {
  if (!(position >= at)) return position
  let offset = position - at
  for (let run = 0; run < runs.length; offset -= runs[run + 1]!, run += 2)
    if (offset < runs[run + 1]!) return runs[run] === NEW ? NEW : runs[run]! + offset
  return at + count + offset
}
