import type { Action, Held } from '../../core/history/entry.ts'
import type { Reducer } from '../../core/history/rerun.ts'
import { hasSameId } from '../../core/patch/align.ts'
import type { Locate } from '../../core/recording/object-locator.ts'
import { isObject } from '../../core/values/fields.ts'
import { followReference } from '../../core/values/reference.ts'
import type { PastAction } from '../history/app-history.ts'
import type { Recorder } from '../recording/recorder.ts'
import type { RecordingHead } from '../recording/transcript.ts'
import { goesByIdentity } from './identity-trial.ts'
import type { Plan } from './plan.ts'
import type { Comparer, RerunCopies } from './rerun-copies.ts'

/** A mutation of the history that a rerun has not repeated, by the versions around it. */
interface Loss {
  before: number
  after: number
}

/** Each takes a comparison for an action that holds a changed object. */
const MOST_LOSSES = 200

/**
 * For a rerun on copies, and an action that holds objects of the state. The new state has copies of
 * them, or objects that the reducer has made anew, and the action is to hold those.
 *
 * One is taken even if it differs from what was dispatched, as a skip may be why. But after a `Loss`
 * the action may bring a change that no reducer made, as in `row.n++; dispatch({ type, row })`:
 *
 *   surely by other code                the state's row gets the change
 *   else, if the reducer goes by id     the action holds a row of its own, with the change
 *   else                                the action holds the state's row, without it
 */
export class HeldObjects {
  private readonly recorder: Recorder
  private readonly reducer: Reducer
  private readonly copies: RerunCopies
  private readonly plan: Plan
  private losses: Loss[] = []

  constructor(recorder: Recorder, reducer: Reducer, plan: Plan, copies: RerunCopies) {
    this.recorder = recorder
    this.reducer = reducer
    this.plan = plan
    this.copies = copies
  }

  get hasLosses(): boolean {
    return this.losses.length > 0
  }

  noteLoss(before: number, after: number): void {
    this.losses = this.withLoss(before, after)
  }

  /** Chooses what the action's copy will hold, and gives that. */
  choose(past: PastAction, head: RecordingHead): Held[] | undefined {
    const { copies } = this
    const { chosen } = copies
    const { held, version } = past
    if (!held) return undefined
    const locate = head.writer.locator(head.sent)
    const wasLike = copies.comparerAt(version)
    for (const it of held) {
      const own = this.find(it, head.state, locate, wasLike)
      if (own) chosen.set(it.value, own)
    }
    for (const [value, own] of chosen) copies.link(value, own)

    // In a pause, an earlier action's reducer may have made that mutation, and made it again by now.
    const losses = past.bringsMutation ? this.withLoss(version - 1, version) : this.losses
    const apart = new Set<object>()
    for (const { value, isApart } of held) {
      const own = chosen.get(value)
      if (!own || (losses.length === 0 && !isApart) || this.isAlike(own, value, version)) continue
      const bringsChange = isApart || losses.findLast((loss) => this.hasChangedIn(value, loss))
      if (bringsChange && !this.repeatChange(value, past, losses)) apart.add(value)
    }
    if (apart.size > 0 && this.needsIdentity(past, head.state)) apart.clear()
    for (const value of apart) chosen.delete(value)
    for (const value of apart) chosen.set(value, copies.apart({ value, version }))
    return held.map(({ value, path }) => ({
      value: chosen.get(value) ?? (copies.of({ value, version }) as object),
      path,
      isApart: apart.has(value),
    }))
  }

  private withLoss(before: number, after: number): Loss[] {
    return [...this.losses, { before, after }].slice(-MOST_LOSSES)
  }

  /** What stands for a held object in the new state, or last did. */
  private find(held: Held, state: unknown, locate: Locate, wasLike: Comparer): object | undefined {
    const { value, path } = held
    const isAlike = (other: object): boolean => wasLike(other, value)
    const made = this.copies.madeOf(value)
    const inState = made.find(locate)
    if (inState && isAlike(inState)) return inState
    const there = followReference(state, path)
    const successor = isObject(there) && hasSameId(there, value) ? there : undefined
    // A mended reducer replaces the row that it used to mutate, and a selection keeps the old one.
    if (inState) return successor ?? inState
    // A copy that has left the state is not to be mistaken for its neighbour.
    return made.find(isAlike) ?? successor ?? [there].filter(isObject).find(isAlike) ?? made[0]
  }

  private isAlike(own: object, value: object, version: number): boolean {
    return this.copies.comparerAt(version)(own, value)
  }

  private needsIdentity({ value, version }: PastAction, state: unknown): boolean {
    const reuse = (original: object): object | undefined => this.copies.chosen.get(original)
    const action = this.recorder.past.viewAt(version, { purpose: 'reducer', reuse }).of(value)
    return goesByIdentity(this.reducer, state, action as Action, this.copies.forTrial)
  }

  private hasChangedIn(value: object, { before, after }: Loss): boolean {
    return !this.isAlike(this.recorder.past.viewAt(before).of(value) as object, value, after)
  }

  /** Changes the state's object as other code changed the held one. False if they differ by more. */
  private repeatChange(value: object, past: PastAction, losses: Loss[]): boolean {
    if (!this.plan.repeatsMutations || past.isOutdated) return false
    const own = this.copies.chosen.get(value)!
    const loss = losses.findLast((it) => this.isAlike(own, value, it.before))
    return !!loss && this.copies.bringUpTo({ value, version: past.version }, loss.before)
  }
}
