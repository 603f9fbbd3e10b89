import { isObject } from '../../core/values/fields.ts'

/** A narrower container costs little to go over. */
export const MANY_MEMBERS = 64
const MOST_LISTS = 16
/** A key that is its own value in a WeakMap stays alive until a full garbage collection. */
const SAME = Symbol()

interface SeenList {
  members: unknown[]
  isReplaced: boolean
}

/**
 * What `replaceWithin` has made of objects so far. It also keeps the members of the last few wide
 * containers, so that in a series of states an edited table costs only a look at its new rows.
 */
export class Replacements {
  private readonly results = new WeakMap<object, unknown>()
  /** Newest first. */
  private lists: SeenList[] = []

  /** Undefined for an object that has not been gone over. */
  get(value: object): unknown {
    const result = this.results.get(value)
    return result === SAME ? value : result
  }

  set(value: object, result: unknown): void {
    this.results.set(value, result === value ? SAME : result)
  }

  readonly replace = (value: unknown): unknown =>
    (isObject(value) ? this.get(value) : undefined) ?? value

  /** Call once all of them have been gone over. */
  addMembers(members: unknown[], isReplaced: boolean): void {
    if (members.length < MANY_MEMBERS) return
    const others = this.lists.filter((list) => !isNearCopy(members, list.members))
    this.lists = [{ members, isReplaced }, ...others.slice(0, MOST_LISTS - 1)]
  }

  /** For a near copy of a recent container: the members that are new, and whether another is replaced. */
  changedMembers(members: unknown[]): { changed: unknown[]; holdsReplaced: boolean } | undefined {
    if (members.length < MANY_MEMBERS) return undefined
    const seen = this.lists.find((list) => isNearCopy(members, list.members))
    if (!seen) return undefined
    const changed: unknown[] = []
    for (let at = 0; at < members.length; at++)
      if (!isShared(members, seen.members, at)) changed.push(members[at])
    const isReplaced = (it: unknown): boolean => isObject(it) && this.replace(it) !== it
    return { changed, holdsReplaced: seen.isReplaced && members.some(isReplaced) }
  }

  forget(objects: object[]): void {
    for (const value of objects) this.results.delete(value)
    this.lists = []
  }
}

function isNearCopy(members: unknown[], old: unknown[]): boolean {
  const places = [0, members.length >> 1, members.length - 1]
  return places.some((at) => isObject(members[at]) && isShared(members, old, at))
}

/** Whether an old list has a member at the same distance from its start, or from its end. */
function isShared(members: unknown[], old: unknown[], at: number): boolean {
  if (at < old.length && members[at] === old[at]) return true
  const fromEnd = at + old.length - members.length
  return fromEnd >= 0 && members[at] === old[fromEnd]
}
