import { contentsOf, membersOf } from '../../core/values/contents.ts'
import { isObject, readField } from '../../core/values/fields.ts'
import { isDeeplyFrozen, isFrozen } from '../history/shallow-copy.ts'

/** Slices lie no deeper than this in a root that is not frozen. */
const MAX_DEPTH = 3

/** A recording does not say what was frozen. This freezes a state where the app's own one is. */
export function freezerLike(own: unknown, depth = 0): (value: unknown) => void {
  const contents = isObject(own) && depth <= MAX_DEPTH ? contentsOf(own) : undefined
  if (!contents) return () => {}
  if (isDeeplyFrozen(own as object)) return freezeDeeply
  const keys = contents.kind === 'object' ? (contents.keys as string[]) : []
  const freezers = keys
    .slice(0, 200)
    .map((key, at) => [key, freezerLike(contents.values[at], depth + 1)] as const)
  return (value) => {
    if (!isObject(value) || !contentsOf(value)) return
    for (const [key, freeze] of freezers) freeze(readField(value, key))
    if (isFrozen(own as object)) Object.freeze(value)
  }
}

/** As Immer does, it leaves instances alone. */
function freezeDeeply(root: unknown): void {
  const pending = [root]
  while (pending.length > 0) {
    const value = pending.pop()
    const contents = isObject(value) && !isFrozen(value) ? contentsOf(value) : undefined
    if (!contents || contents.name !== undefined) continue
    Object.freeze(value)
    for (const member of membersOf(contents)) pending.push(member)
  }
}
