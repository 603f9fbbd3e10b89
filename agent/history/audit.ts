import { isObject } from '../../core/values/fields.ts'
import { isHidden, later, now, weakly } from '../host.ts'
import { TokenBucket } from '../token-bucket.ts'
import type { Audited } from './audited.ts'
import { Comparison } from './comparison.ts'
import { Departures } from './departures.ts'
import type { Note } from './note.ts'
import type { ObjectVersions } from './object-versions.ts'

const INTERVAL_MS = 700
const SLICE_MS = 4
/** Nobody sees a hidden tab stutter, and its timers come only once a second. */
const HIDDEN_SLICE_MS = 50
/** The audit rests this many times as long as its last pass took. */
const REST_FACTOR = 10
/** A pass takes longer while the app is busy, which counts up to this many times its own work. */
const MAX_STRETCH = 5
/** A state with this many values or fewer is audited right after each action. */
const QUICK_STEPS = 3000
/** The same, once the app is known to mutate, and while it is in the past. With both, any state is. */
const THOROUGH_STEPS = 200_000
/**
 * Of the objects that an action points at, this many values are audited. Wider containers are not.
 */
const NEAR_STEPS = 600
const STEPS_PER_CLOCK_READING = 1000
const NOT_AUDITED: Findings = { mutated: [], isComplete: false }

export interface Findings {
  mutated: object[]
  /** Whether the whole state was looked at. */
  isComplete: boolean
}

/** Objects of the state that an action holds, and that were too large to audit at its dispatch. */
export interface Unaudited {
  roots: object[]
  /** The first audit from the dispatch on. */
  pass: number
}

/** For the passes that the audit makes while the app is idle, in short slices. */
interface Listener {
  /** The state to go over, if there is one. */
  subject(): Audited | undefined
  /** Gets all that had been mutated in it by the entry at which the pass started. */
  amend(mutated: object[], auditedId: number): void
  /** Is called instead if an earlier state may have been mutated. */
  auditAll(): void
}

interface BackgroundPass {
  steps: Generator<void, { mutated: object[]; hasMutatedPast: boolean }>
  /** The entry after which it started. */
  id: number
  started: number
  /** The milliseconds that it has worked. */
  cost: number
}

/**
 * A walk that stops at `===` cannot see a change that was made in place. The audit finds it, by
 * comparing each object of the state that is not frozen with its shallow copy:
 *
 *   recorded   todos[0] is { done: false }
 *   the app    todos[0].done = true
 *   the audit  todos[0] differs from its copy, so the recording is corrected
 */
export class Audit {
  /** Once an app is known to mutate, it is worth more time to name the guilty action. */
  hasFoundMutation = false
  /** So it is while the app is in the past, where a mutation also changes the state that it shows. */
  isInPast = false
  readonly departures: Departures
  private readonly versions: ObjectVersions
  private readonly steps = new TokenBucket(20 * QUICK_STEPS, 5)
  private readonly milliseconds = new TokenBucket(300, 0.25)
  /** Whether the state had more than `THOROUGH_STEPS` values, when they were last counted. */
  private isHuge = false
  /** Passes have even numbers. The odd ones are for `startOnPast`. */
  private lastPass = 0
  private lastCleanPass = Infinity
  private background: BackgroundPass | undefined = undefined
  private isStopped = false
  private readonly listener: Listener

  constructor(versions: ObjectVersions, listener: Listener) {
    this.versions = versions
    this.listener = listener
    this.departures = new Departures(versions, ({ state, version }, skipped, steps) => {
      const comparison = this.start([state], version, skipped)
      this.mutatedWithin(comparison, steps)
      return comparison
    })
    keepAuditing(weakly(this), INTERVAL_MS)
  }

  /** Whether a pass in the background has started, and not ended. */
  get isUnderWay(): boolean {
    return this.background !== undefined
  }

  /** Audits at once if that is cheap, or if it `mustAudit`. */
  afterAction(audited: Audited, mustAudit: boolean): Findings {
    if (mustAudit) return this.run(audited, Infinity)
    const started = now()
    const limit = this.affordableSteps(started)
    if (limit === 0) return NOT_AUDITED
    const findings = this.run(audited, limit)
    this.pay(limit, findings, started)
    return findings
  }

  /** Audits the objects of the state that an action holds: all within them, if that is cheap. */
  beforeAction(roots: object[], version: number): { mutated: object[]; unaudited?: Unaudited } {
    const near = this.start(roots, version)
    const mutated = this.mutatedWithin(near, NEAR_STEPS)
    if (!near.hasPassedOver) return { mutated }
    const unaudited = { roots, pass: near.pass }
    const started = now()
    const limit = this.affordableSteps(started)
    if (limit === 0) return { mutated, unaudited }
    const whole = this.start(roots, version)
    const found = this.mutatedWithin(whole, limit, false)
    this.pay(limit, { isComplete: whole.isDone, steps: whole.steps }, started)
    return whole.isDone ? { mutated: found } : { mutated: mutated.concat(found), unaudited }
  }

  /** Whether one of those objects has been mutated, and may have been so before the dispatch. */
  mayHaveMissed({ roots, pass }: Unaudited, version: number): boolean {
    const mutated = this.mutatedWithin(this.start(roots, version), Infinity)
    return mutated.some((value) => this.versions.lastAuditOf(value, version) < pass)
  }

  /** The mutated objects among these, and among the first that lie within them. */
  mutatedNear(roots: object[], version: number): object[] {
    return roots.length > 0 ? this.mutatedWithin(this.start(roots, version), NEAR_STEPS) : []
  }

  mutatedIn(audited: Audited): object[] {
    return this.run(audited, Infinity).mutated
  }

  /** Call after `mutatedIn`. Gives those of the waiting states that have been mutated. */
  takeMutatedPast(): Audited[] {
    const { waiting } = this.departures
    this.departures.forget()
    return waiting.filter((old) => {
      const comparison = this.startOnPast([old], this.lastPass)
      comparison.advanceTo(Infinity)
      return comparison.mutated.size > 0
    })
  }

  /** As `mutatedIn`, but a large state is not audited twice with no action between. */
  findBeforeTravel(audited: Audited): Findings {
    return this.run(audited, audited.intactId === audited.id ? 10 * QUICK_STEPS : Infinity)
  }

  /** Whether the last whole pass found an object, and all within it, as it has always been. */
  readonly isIntact = (observed: Note): boolean =>
    this.versions.mutations.last === 0 &&
    !this.versions.hasUnwatched &&
    observed.audit >= this.lastCleanPass

  stop(): void {
    this.isStopped = true
  }

  /** Works for one slice, and says how long to wait for the next; undefined once stopped. */
  work(): number | undefined {
    if (this.isStopped) return undefined
    const audited = this.listener.subject()
    if (!audited) return INTERVAL_MS
    const background = (this.background ??= {
      steps: this.passInSteps(audited),
      id: audited.id,
      started: now(),
      cost: 0,
    })
    const slice = isHidden() ? HIDDEN_SLICE_MS : SLICE_MS
    const start = now()
    let step = background.steps.next()
    while (!step.done && now() - start < slice) step = background.steps.next()
    background.cost += now() - start
    if (!step.done) return 1
    this.background = undefined
    const { mutated, hasMutatedPast } = step.value
    if (hasMutatedPast) this.listener.auditAll()
    else if (mutated.length > 0) this.listener.amend(mutated, background.id)
    const stretch = audited.id === background.id ? 1 : MAX_STRETCH
    const duration = Math.min(now() - background.started, background.cost * stretch)
    return Math.max(INTERVAL_MS, duration * REST_FACTOR)
  }

  /** Goes over a state, and then over those that were waiting when it began. */
  private *passInSteps(audited: Audited): BackgroundPass['steps'] {
    const { id } = audited
    const { waiting } = this.departures
    const present = this.start([audited.state], audited.version)
    for (let needed = 0; !present.isDone; yield)
      needed = this.advanceWhole(present, needed + STEPS_PER_CLOCK_READING, audited, id)

    const past = this.startOnPast(waiting, present.pass)
    for (let needed = 0; !past.isDone; yield)
      needed = past.advanceTo(needed + STEPS_PER_CLOCK_READING)
    const hasMutatedPast = [...past.mutated].some((value) => !present.mutated.has(value))
    if (!hasMutatedPast) this.departures.forget(waiting)
    return { mutated: [...present.mutated], hasMutatedPast }
  }

  private affordableSteps(time: number): number {
    const isThorough = this.hasFoundMutation || this.isInPast
    if (isThorough && this.milliseconds.has(1, time)) {
      if (this.hasFoundMutation && this.isInPast) return Infinity
      if (!this.isHuge) return THOROUGH_STEPS
    }
    return this.steps.has(QUICK_STEPS, time) ? QUICK_STEPS : 0
  }

  private pay(limit: number, done: { isComplete: boolean; steps: number }, started: number): void {
    if (limit >= THOROUGH_STEPS) this.milliseconds.spend(now() - started)
    else this.steps.spend(done.isComplete ? done.steps + 20 : 40 * QUICK_STEPS)
  }

  /** Goes over a whole state, or as much of it as `limit` allows. */
  private run(audited: Audited, limit: number): Findings & { steps: number } {
    const comparison = this.start([audited.state], audited.version)
    const steps = this.advanceWhole(comparison, limit, audited, audited.id)
    return { mutated: [...comparison.mutated], isComplete: comparison.isDone, steps }
  }

  /** For a comparison of the whole state, which started after the entry with this id. */
  private advanceWhole(
    comparison: Comparison,
    limit: number,
    audited: Audited,
    id: number,
  ): number {
    const steps = comparison.advanceTo(limit)
    if (comparison.isDone || steps > THOROUGH_STEPS) this.isHuge = steps > THOROUGH_STEPS
    if (comparison.mutated.size > 0) this.lastCleanPass = Infinity
    else if (comparison.isDone) {
      this.lastCleanPass = comparison.pass
      audited.intactId = id
    }
    return steps
  }

  private mutatedWithin(comparison: Comparison, limit: number, passesOver = true): object[] {
    comparison.advanceTo(limit, passesOver)
    if (comparison.mutated.size > 0) this.lastCleanPass = Infinity
    return [...comparison.mutated]
  }

  private start(roots: unknown[], version: number, skipped?: Set<object>): Comparison {
    this.lastPass += 2
    return new Comparison(this.versions, this.lastPass, roots.filter(isObject), version, {
      skipped,
    })
  }

  /**
   * For what earlier states do not share with the one that a pass has gone over. It counts as the
   * pass before that one, so that `isIntact` vouches for none of it.
   */
  private startOnPast(states: readonly Audited[], pass: number): Comparison {
    for (const { version } of states) this.versions.archive.recall(version)
    const roots = states.map(({ state }) => state).filter(isObject)
    return new Comparison(this.versions, pass - 1, roots, Infinity, { trustsLater: true })
  }
}

/** The timer holds the audit weakly, so that it keeps no store from being collected. */
function keepAuditing(audit: { deref(): Audit | undefined }, wait: number | undefined): void {
  if (wait !== undefined) later(() => keepAuditing(audit, audit.deref()?.work()), wait)
}
