import { contentsOf, membersOf } from '../../core/values/contents.ts'
import { isObject, readField } from '../../core/values/fields.ts'
import { isContainer, shapeOf } from '../../core/values/shape.ts'
import { isDeeplyFrozen, isFrozen } from '../history/shallow-copy.ts'

/** Slices lie no deeper than this in a root that is not frozen. */
const MAX_DEPTH = 3

type IsNew = (value: object) => boolean
type Freeze = (value: unknown) => void

/**
 * A recording does not say what was frozen. This freezes a state where the app's own one is. It
 * stops at an object that is not `isNew`, and looks into the app's state only as far as it gets.
 */
export function freezerLike(own: unknown, isNew: IsNew = () => true, depth = 0): Freeze {
  let freeze: Freeze | undefined
  return (value) => {
    if (!isObject(own) || depth > MAX_DEPTH || !isObject(value) || !isNew(value)) return
    freeze ??= makeFreezer(own, isNew, depth)
    if (isContainer(shapeOf(value))) freeze(value)
  }
}

function makeFreezer(own: object, isNew: IsNew, depth: number): Freeze {
  const contents = contentsOf(own)
  if (!contents) return () => {}
  if (isDeeplyFrozen(own)) return (value) => freezeDeeply(value, isNew)
  const keys = contents.kind === 'object' ? (contents.keys as string[]) : []
  const freezers = keys
    .slice(0, 200)
    .map((key, at) => [key, freezerLike(contents.values[at], isNew, depth + 1)] as const)
  return (value) => {
    for (const [key, freeze] of freezers) freeze(readField(value as object, key))
    if (isFrozen(own)) Object.freeze(value)
  }
}

/** As Immer does, it leaves instances alone. */
function freezeDeeply(root: unknown, isNew: IsNew): void {
  const pending = [root]
  while (pending.length > 0) {
    const value = pending.pop()
    const contents =
      isObject(value) && isNew(value) && !isFrozen(value) ? contentsOf(value) : undefined
    if (!contents || contents.name !== undefined) continue
    Object.freeze(value)
    for (const member of membersOf(contents)) pending.push(member)
  }
}
