import { type Contents, contentsOf, membersOf } from '../../core/values/contents.ts'
import { isEqual } from '../../core/values/equal.ts'
import { isObject } from '../../core/values/fields.ts'
import { isImmutableJs } from '../../core/values/shape.ts'
import { isCopyable, isFrozen } from '../history/shallow-copy.ts'

/**
 * Whether a reducer's new result may give way to the recorded one: they are equal, and two places
 * hold one object in the one exactly where they do in the other. So they may differ only in which
 * objects the reducer made, never in one that was there before.
 *
 * For a state from a recording, pass the one before as `importedBefore`. A recording keeps the old
 * object where a reducer made an equal copy, so one that is still in its place counts as made.
 */
export function isInterchangeable(
  recorded: unknown,
  result: unknown,
  { wasOld, isOld }: Record<'wasOld' | 'isOld', (value: object) => boolean>,
  importedBefore?: unknown,
): boolean {
  const partners = new Map<object, object>()
  const pending: [unknown, unknown, unknown][] = [[recorded, result, importedBefore]]
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const [a, b, inItsPlace] = pair
    if (Object.is(a, b)) continue
    if (!isObject(a) || !isObject(b)) return false
    if (partners.get(a) === b) continue
    if (partners.has(a) || partners.has(b) || (a !== inItsPlace && wasOld(a)) || isOld(b))
      return false
    partners.set(a, b).set(b, a)

    const [old, now] = [contentsOf(a), contentsOf(b)]
    if (!old || !now) {
      if (isEqual(a, b) && Object.getPrototypeOf(a) === Object.getPrototypeOf(b)) continue
      return false
    }
    // Immer freezes a whole result, later; so the recorded one may be frozen where the new is not.
    if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b) || (isFrozen(b) && !isFrozen(a)))
      return false
    const hidesFields = !isCopyable(a, old) && !isImmutableJs(old)
    const [left, right] = [membersWithKeys(a, old), membersWithKeys(b, now)]
    if (hidesFields || left.length !== right.length) return false
    const before = isObject(inItsPlace) ? contentsOf(inItsPlace) : undefined
    for (let at = 0; at < left.length; at++) {
      if (Object.is(left[at], right[at])) continue
      const hasKey = before?.keys?.[at] === old.keys?.[at]
      pending.push([left[at], right[at], hasKey ? before?.values[at] : undefined])
    }
  }
  return true
}

function membersWithKeys(value: object, contents: Contents): unknown[] {
  const keys = contents.kind === 'map' ? [] : (contents.keys ?? [])
  return membersOf(contents).concat(keys, unlistedFields(value))
}

/** An object's symbol keys with their values, and the values of a list's named fields. */
export function unlistedFields(value: object): unknown[] {
  const symbols = Object.getOwnPropertySymbols(value)
  const namedFields = Array.isArray(value) ? Object.values(value).slice(value.length) : []
  return symbols.flatMap((key) => [key, Reflect.get(value, key)]).concat(namedFields)
}
