import { type Contents, contentsOf, membersOf } from '../../core/values/contents.ts'
import { isEqual } from '../../core/values/equal.ts'
import { isObject } from '../../core/values/fields.ts'
import { Opaque } from '../../core/values/opaque.ts'
import { isImmutableJs } from '../../core/values/shape.ts'
import { isStandIn } from '../../core/values/stand-in.ts'
import { isCopyable, shallowCopy } from '../history/shallow-copy.ts'
import { unlistedFields } from './interchangeable.ts'

/** Ends the walk where getters make up new objects without end. */
const MAX_OBJECTS = 1e7

/**
 * For two states that read alike: whether a reducer could still tell them apart. It could by which
 * places hold one object, by a class or a closure of the same name, by private fields, or by fields
 * that no recording lists.
 */
export function hasHiddenDifference(recorded: unknown, state: unknown): boolean {
  const partners = new Map<object, object>()
  const common = new Set<object>()
  const pending: [unknown, unknown][] = [[recorded, state]]
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const [a, b] = pair
    if (!isObject(a) || !isObject(b)) {
      if ((typeof a === 'function' || typeof a === 'symbol') && a !== b) return true
      continue
    }
    if (a === b) common.add(a)
    if (a === b || a instanceof Opaque || partners.get(a) === b) continue
    if (partners.has(a) || partners.has(b)) return true
    partners.set(a, b).set(b, a)
    if (!isStandIn(a) && !isOfOneOpenClass(a, b)) return true

    const [fields, others] = [unlistedFields(a), unlistedFields(b)]
    if (fields.length !== others.length) return true
    for (const [at, field] of fields.entries()) {
      if (!isObject(field) && !Object.is(field, others[at])) return true
      // Nothing else has compared what lies there.
      if (isObject(field) && !isEqual(field, others[at])) return true
      pending.push([field, others[at]])
    }
    const members = membersIn(contentsOf(b))
    for (const [at, member] of membersIn(contentsOf(a)).entries())
      pending.push([member, members[at]])
  }
  return partners.size > 0 && reachesAny(common, partners)
}

function isOfOneOpenClass(a: object, b: object): boolean {
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false
  const copy = shallowCopy(a)
  return !copy || isCopyable(a, copy) || (copy.kind !== 'whole' && isImmutableJs(copy))
}

/** An object that differs in one place must not be the same in another. */
function reachesAny(reached: Set<object>, objects: Map<object, object>): boolean {
  for (const value of reached) {
    if (objects.has(value)) return true
    if (reached.size > MAX_OBJECTS) break
    for (const member of membersIn(contentsOf(value))) if (isObject(member)) reached.add(member)
  }
  return false
}

function membersIn(contents: Contents | undefined): unknown[] {
  return contents ? membersOf(contents) : []
}
