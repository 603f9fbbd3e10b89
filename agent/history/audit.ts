import { contentsOf, membersOf } from '../../core/values/contents.ts'
import { isObject } from '../../core/values/fields.ts'
import { later, now, weakly } from '../host.ts'
import { TokenBucket } from '../token-bucket.ts'
import type { Note } from './note.ts'
import type { ObjectVersions } from './object-versions.ts'
import { markAudited } from './packed-trees.ts'
import { isAsCopied, membersOfCopy } from './shallow-copy.ts'

const INTERVAL_MS = 700
const SLICE_MS = 4
/** The audit rests this many times as long as its last pass took. */
const REST_FACTOR = 12
/** A state with this many values or fewer is audited right after each action. */
const QUICK_STEPS = 3000
/** The same, once the app is known to mutate. */
const THOROUGH_STEPS = 200_000
/**
 * Of the objects that an action points at, this many values are audited. Wider containers are not.
 */
const NEAR_STEPS = 600
/** Of the objects that leave the state with an action, this many values are audited. */
const DEPARTING_STEPS = 20_000
/** What it costs to start that audit. */
const STEPS_PER_AUDIT = 200
const STEPS_PER_YIELD = 1000

export interface Findings {
  mutated: object[]
  /** Whether the whole state was looked at. */
  isComplete: boolean
}

/** A state, as it was recorded. */
export interface Audited {
  state: unknown
  version: number
  /** The entry that led to it, and the last entry after which it was found unchanged. */
  id: number
  intactId: number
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
  private readonly versions: ObjectVersions
  private readonly steps = new TokenBucket(20 * QUICK_STEPS, 5)
  private readonly departingSteps = new TokenBucket(3 * DEPARTING_STEPS, 20)
  private readonly milliseconds = new TokenBucket(300, 0.25)
  /** Whether the state had more than `THOROUGH_STEPS` values, when they were last counted. */
  private isHuge = false
  private passes = 0
  private lastCleanPass = Infinity
  private background:
    { pass: Generator<number>; mutated: object[]; id: number; cost: number } | undefined
  private isStopped = false
  private readonly subject: () => Audited | undefined
  private readonly onMutation: (mutated: object[], intactId: number) => void

  /**
   * While the app is idle, the audit goes over `subject`, if there is one, in short slices.
   * `onMutation` gets all that had been mutated by the entry at which that pass started.
   */
  constructor(
    versions: ObjectVersions,
    subject: Audit['subject'],
    onMutation: Audit['onMutation'],
  ) {
    this.versions = versions
    this.subject = subject
    this.onMutation = onMutation
    keepAuditing(weakly(this), INTERVAL_MS)
  }

  /** Audits at once if that is cheap, or if it `mustAudit`. */
  afterAction(audited: Audited, mustAudit: boolean): Findings {
    if (mustAudit) return this.run(audited, Infinity)
    const started = now()
    if (this.hasFoundMutation && !this.isHuge && this.milliseconds.has(1, started)) {
      const findings = this.run(audited, THOROUGH_STEPS)
      this.milliseconds.spend(now() - started)
      return findings
    }
    if (!this.steps.has(QUICK_STEPS, started)) return { mutated: [], isComplete: false }
    const findings = this.run(audited, QUICK_STEPS)
    this.steps.spend(findings.isComplete ? findings.steps + 20 : 40 * QUICK_STEPS)
    return findings
  }

  /** The mutated objects among these, and among the first that lie within them. */
  mutatedNear(roots: object[], version: number): object[] {
    const mutated: object[] = []
    if (roots.length > 0) this.compare(roots, version, mutated, NEAR_STEPS).next()
    return mutated
  }

  /** The mutated objects among those that the next state lacks, which no later audit comes by. */
  mutatedDeparting({ state, version }: Audited, next: unknown): object[] {
    const mutated: object[] = []
    if (state === next || !this.departingSteps.has(DEPARTING_STEPS, now())) return mutated
    if (!isObject(state) || this.versions.peek(state)?.isConstant) return mutated
    const staying = this.surfaceOf(next)
    let steps = 0
    for (const more of this.compare([state], version, mutated, DEPARTING_STEPS, staying))
      if ((steps += more) > DEPARTING_STEPS) break
    this.departingSteps.spend(steps + STEPS_PER_AUDIT)
    return mutated
  }

  mutatedIn(audited: Audited): object[] {
    return this.run(audited, Infinity).mutated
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
    const audited = this.subject()
    if (!audited) return INTERVAL_MS
    if (!this.background) {
      const mutated: object[] = []
      this.background = { pass: this.pass(audited, mutated), mutated, id: audited.id, cost: 0 }
    }
    const { background } = this
    const start = now()
    for (;;) {
      const step = background.pass.next()
      if (step.done) {
        this.background = undefined
        if (background.mutated.length > 0) this.onMutation(background.mutated, background.id)
        return Math.max(INTERVAL_MS, background.cost * REST_FACTOR)
      }
      if (now() - start < SLICE_MS) continue
      background.cost += now() - start
      return 1
    }
  }

  /** The new objects of a state and the old ones that they hold, as far as a short walk gets. */
  private surfaceOf(state: unknown): Set<object> {
    const reached = new Set([state].filter(isObject))
    for (const value of reached) {
      const contents = this.versions.peek(value) ? undefined : contentsOf(value)
      const members = contents ? membersOf(contents) : []
      this.departingSteps.spend(members.length)
      if (reached.size + members.length > DEPARTING_STEPS) break
      for (const member of members) if (isObject(member)) reached.add(member)
    }
    return reached
  }

  private run(audited: Audited, limit: number): Findings & { steps: number } {
    const mutated: object[] = []
    let steps = 0
    for (const more of this.pass(audited, mutated))
      if ((steps += more) > limit) return { mutated, isComplete: false, steps }
    return { mutated, isComplete: true, steps }
  }

  /** Goes over a whole state. It yields how many values it is about to look at. */
  private *pass(audited: Audited, mutated: object[]): Generator<number> {
    const { state, version, id } = audited
    const pass = this.passes + 1
    let total = 0
    for (const steps of this.compare([state], version, mutated, Infinity)) {
      if ((total += steps) > THOROUGH_STEPS) this.isHuge = true
      yield steps
    }
    this.isHuge = total > THOROUGH_STEPS
    if (mutated.length > 0) return
    this.lastCleanPass = pass
    audited.intactId = id
  }

  /**
   * Compares objects with their copies, from the top down, and adds those that differ to `mutated`.
   */
  private *compare(
    roots: unknown[],
    version: number,
    mutated: object[],
    limit: number,
    skipped?: Set<object>,
  ): Generator<number> {
    const { versions } = this
    const pass = ++this.passes
    versions.archive.recall(version)
    const queue = roots.filter(isObject)
    let steps = 0
    for (const value of queue) {
      if (skipped?.has(value)) continue
      const note = versions.peek(value)
      if (!note || note.isConstant || note.audit === pass) continue
      const copy = versions.copyAt(note, version)
      if (!copy) continue
      const members = membersOfCopy(copy)
      if (steps + members.length >= limit) continue
      if ((steps += members.length + 1) > STEPS_PER_YIELD) {
        yield steps
        steps = 0
        // An action may have replaced it meanwhile.
        versions.archive.recall(version)
        if (!versions.peek(value)) continue
      }
      if (!isAsCopied(value, copy)) {
        this.lastCleanPass = Infinity
        mutated.push(value)
      }
      markAudited(note, pass)
      for (const member of members) if (isObject(member)) queue.push(member)
    }
    yield steps
  }
}

/** The timer holds the audit weakly, so that it keeps no store from being collected. */
function keepAuditing(audit: { deref(): Audit | undefined }, wait: number | undefined): void {
  if (wait !== undefined) later(() => keepAuditing(audit, audit.deref()?.work()), wait)
}
