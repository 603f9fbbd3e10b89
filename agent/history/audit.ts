import { isObject } from '../../core/values/fields.ts'
import { later, now, TokenBucket, weakly } from '../host.ts'
import type { Note } from './object-notes.ts'
import type { ObjectVersions } from './object-versions.ts'
import { isAsCopied, membersOfCopy } from './shallow-copy.ts'

const INTERVAL_MS = 700
const SLICE_MS = 4
/** The audit rests this many times as long as its last pass took. */
const REST_FACTOR = 12
/** A state with this many values or fewer is audited right after each action. */
const QUICK_STEPS = 3000
const STEPS_PER_YIELD = 1000

type Verdict = 'intact' | 'mutated' | 'unknown'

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
  private readonly milliseconds = new TokenBucket(300, 0.25)
  private passes = 0
  private lastCleanPass = Infinity
  private background: { pass: Generator<number, boolean>; cost: number } | undefined
  private isStopped = false
  private readonly subject: () => Audited | undefined
  private readonly onMutation: () => void

  /** While the app is idle, the audit goes over `subject`, if there is one, in short slices. */
  constructor(versions: ObjectVersions, subject: Audit['subject'], onMutation: () => void) {
    this.versions = versions
    this.subject = subject
    this.onMutation = onMutation
    keepAuditing(weakly(this), INTERVAL_MS)
  }

  /** Audits at once if that is cheap, or if it `mustAudit`. */
  afterAction(audited: Audited, mustAudit: boolean): Verdict {
    const started = now()
    if (mustAudit || (this.hasFoundMutation && this.milliseconds.has(1, started))) {
      const { verdict } = this.run(audited, Infinity)
      if (!mustAudit) this.milliseconds.spend(now() - started)
      return verdict
    }
    if (!this.steps.has(QUICK_STEPS, started)) return 'unknown'
    const { verdict, steps } = this.run(audited, QUICK_STEPS)
    this.steps.spend(steps > QUICK_STEPS ? 40 * QUICK_STEPS : steps + 20)
    return verdict
  }

  findsMutation(audited: Audited): boolean {
    return this.run(audited, Infinity).verdict === 'mutated'
  }

  /** As `findsMutation`, but a large state is not audited twice with no action between. */
  findsMutationBeforeTravel(audited: Audited): boolean {
    const limit = audited.intactId === audited.id ? 10 * QUICK_STEPS : Infinity
    return this.run(audited, limit).verdict === 'mutated'
  }

  /** Whether the last whole pass vouches for an object and all within it, at every version. */
  readonly isIntact = (observed: Note): boolean =>
    this.versions.version === 0 &&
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
    const background = (this.background ??= { pass: this.pass(audited), cost: 0 })
    const start = now()
    for (;;) {
      const step = background.pass.next()
      if (step.done) {
        this.background = undefined
        if (step.value) this.onMutation()
        return Math.max(INTERVAL_MS, background.cost * REST_FACTOR)
      }
      if (now() - start < SLICE_MS) continue
      background.cost += now() - start
      return 1
    }
  }

  private run(audited: Audited, limit: number): { verdict: Verdict; steps: number } {
    const pass = this.pass(audited)
    let steps = 0
    while (steps <= limit) {
      const step = pass.next()
      if (step.done) return { verdict: step.value ? 'mutated' : 'intact', steps }
      steps += step.value
    }
    return { verdict: 'unknown', steps }
  }

  /** Yields how many values it is about to look at. True as soon as one has changed. */
  private *pass(audited: Audited): Generator<number, boolean> {
    const { versions } = this
    const { state, version, id } = audited
    const pass = ++this.passes
    const pending = [state]
    let steps = 0
    while (pending.length > 0) {
      const value = pending.pop()
      const observed = isObject(value) ? versions.lookUp(value) : undefined
      if (!observed || observed.isConstant || observed.audit === pass) continue
      const copy = versions.copyAt(observed, version)
      if (!copy) continue
      const members = membersOfCopy(copy)
      if ((steps += members.length + 1) > STEPS_PER_YIELD) {
        yield steps
        steps = 0
        // An action may have replaced it meanwhile.
        if (!versions.lookUp(value as object)) continue
      }
      if (!isAsCopied(value as object, copy)) {
        this.lastCleanPass = Infinity
        return true
      }
      observed.audit = pass
      for (const member of members) if (isObject(member)) pending.push(member)
    }
    yield steps
    this.lastCleanPass = pass
    audited.intactId = id
    return false
  }
}

/** The timer holds the audit weakly, so that it keeps no store from being collected. */
function keepAuditing(audit: { deref(): Audit | undefined }, wait: number | undefined): void {
  if (wait !== undefined) later(() => keepAuditing(audit, audit.deref()?.work()), wait)
}
