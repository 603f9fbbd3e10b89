import { middleOf } from '../../core/patch/middle.ts'
import { contentsOf, membersOf } from '../../core/values/contents.ts'
import { isObject } from '../../core/values/fields.ts'
import { now } from '../host.ts'
import { TokenBucket } from '../token-bucket.ts'
import type { Audited } from './audited.ts'
import type { Comparison } from './comparison.ts'
import type { ObjectVersions } from './object-versions.ts'

/** Of the objects that leave the state with an action, this many values are audited at once. */
const STEPS = 20_000
/** Each keeps a whole state alive, and takes a look at the containers that it does not share. */
const MOST_WAITING = 16
/**
 * If no more values than this have left, a look at them saves the wait. A wider container is not
 * compared then: its successor has most of it, so the patch shows a mutation.
 */
const FEW = 200
/** A flood is more than 100 actions a second, once they have used up the burst but for the reserve. */
const BURST_OF_ACTIONS = 300
const RESERVE_OF_ACTIONS = 100
const ACTIONS_PER_MILLISECOND = 0.1

type Compare = (old: Audited, skipped: Set<object>, steps: number) => Comparison

/**
 * Sees to the audit of the objects that an action takes out of the state, where no later pass over
 * the state comes by. If they are too many for the dispatch, the old state waits for a pass of its own.
 */
export class Departures {
  /** The latest comes first. */
  waiting: readonly Audited[] = []
  /** The last state that came to wait, and the one that followed it. */
  private last: { old: Audited; next: unknown } | undefined = undefined
  private readonly actions = new TokenBucket(BURST_OF_ACTIONS, ACTIONS_PER_MILLISECOND)
  private readonly steps = new TokenBucket(3 * STEPS, 20)
  private readonly versions: ObjectVersions
  private readonly compare: Compare

  constructor(versions: ObjectVersions, compare: Compare) {
    this.versions = versions
    this.compare = compare
  }

  /** Whether the next action will have a look at the state before the latest. */
  get looksBack(): boolean {
    return this.last !== undefined
  }

  /** The mutated objects among the first that the next state lacks. */
  mutatedIn(old: Audited, next: unknown): object[] {
    const { state, version, id, intactId } = old
    const time = now()
    if (this.last) this.checkLast(this.last)
    if (state === next || this.isFlood(time)) return []
    if (!isObject(state) || this.versions.peek(state)?.isConstant) return []
    const mayCompare = this.steps.has(STEPS, time)
    const comparison = mayCompare ? this.compare(old, this.surfaceOf(next), STEPS) : undefined
    this.steps.spend(comparison?.steps ?? 0)
    if (!comparison || comparison.hasPassedOver) {
      this.last = { old: { state, version, id, intactId }, next }
      this.waiting = [this.last.old, ...this.waiting].slice(0, MOST_WAITING)
    }
    return comparison ? [...comparison.mutated] : []
  }

  forget(states = this.waiting): void {
    this.waiting = this.waiting.filter((old) => !states.includes(old))
    if (this.last && states.includes(this.last.old)) this.last = undefined
  }

  /** At the next action both states have their copies, in which the edit of one row is quickly found. */
  private checkLast({ old, next }: { old: Audited; next: unknown }): void {
    this.last = undefined
    this.versions.archive.recall(old.version)
    if (this.hasLostLittle(old.state, next)) this.forget([old])
  }

  /** True if few values of a state are not in their place in the next, and none was mutated. */
  private hasLostLittle(state: unknown, next: unknown): boolean {
    const pairs: [old: unknown, successor: unknown][] = [[state, next]]
    for (const [value, successor] of pairs) {
      if (!isObject(value)) continue
      const members = this.membersOf(value)
      if (members.length <= FEW && this.versions.isMutated(value)) return false
      const successors = this.membersOf(successor)
      const { start, oldEnd, newEnd } = middleOf(members, successors)
      for (let at = start; at < oldEnd; at++) {
        const inItsPlace = oldEnd === newEnd ? successors[at] : undefined
        if (members[at] !== inItsPlace) pairs.push([members[at], inItsPlace])
        if (pairs.length > FEW) return false
      }
    }
    return true
  }

  private membersOf(value: unknown): unknown[] {
    const contents = isObject(value) ? this.versions.contentsAt(value, Infinity) : undefined
    return contents ? membersOf(contents) : []
  }

  /** Call once for each action. */
  private isFlood(time: number): boolean {
    const { actions } = this
    if (actions.has(1, time)) actions.spend(1)
    return !actions.has(RESERVE_OF_ACTIONS, time)
  }

  /** The new objects of a state and the old ones that they hold, as far as a short walk gets. */
  private surfaceOf(state: unknown): Set<object> {
    const reached = new Set([state].filter(isObject))
    for (const value of reached) {
      const contents = this.versions.peek(value) ? undefined : contentsOf(value)
      const members = contents ? membersOf(contents) : []
      this.steps.spend(members.length)
      if (reached.size + members.length > STEPS) break
      for (const member of members) if (isObject(member)) reached.add(member)
    }
    return reached
  }
}
