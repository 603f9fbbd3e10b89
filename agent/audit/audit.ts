import { diff } from '../../core/patch/diff.ts'
import { firstChange, nest, type Patch } from '../../core/patch/patch.ts'
import { isEqual } from '../../core/values/equal.ts'
import { MISSING, type Path, valueAt } from '../../core/values/path.ts'
import { type ContainerShape, isContainer, shapeOf } from '../../core/values/shape.ts'
import { TokenBucket, later, now, weakly } from '../host.ts'
import { findMismatches, MAX_MISMATCHES } from './mismatches.ts'
import type { Shadow } from './shadow.ts'

const INTERVAL_MS = 700
const SLICE_MS = 4
/** The audit rests this many times as long as its last pass took. */
const REST_FACTOR = 12
/** A state this small is audited right after each action, which tells the guilty one for sure. */
const QUICK_STEPS = 3000

export interface Subject {
  /** The live state, as the sanitizer lets it out. */
  sent: unknown
  shadow: Shadow
}

/**
 * In-place mutation is invisible to a walk that stops at `===`. The audit finds it by comparing
 * the live state with its shadow.
 */
export class Audit {
  isPaused = false
  private subject!: Subject
  private pass: { steps: Generator<number>; found: Path[]; cost: number } | undefined
  private isStopped = false
  private readonly bucket = new TokenBucket(20 * QUICK_STEPS, 5)
  private readonly onMutation: (patch: Patch, path: Path) => void

  constructor(onMutation: Audit['onMutation']) {
    this.onMutation = onMutation
    keepAuditing(weakly(this), INTERVAL_MS)
  }

  watch(subject: Subject): void {
    this.subject = subject
    this.pass = undefined
  }

  /** Audits at once, if that is cheap. */
  check(): void {
    const { shadow, sent } = this.subject
    if (!this.bucket.has(QUICK_STEPS, now())) return
    const found: Path[] = []
    let total = 0
    for (const steps of findMismatches(shadow.state, sent, found)) {
      if ((total += steps) > QUICK_STEPS) return this.bucket.spend(40 * QUICK_STEPS)
    }
    this.bucket.spend(total + 20)
    this.correct(found)
  }

  stop(): void {
    this.isStopped = true
  }

  /** Works for one slice, and says how long to wait for the next; undefined once stopped. */
  work(): number | undefined {
    if (this.isStopped) return undefined
    if (this.isPaused || !this.subject) return INTERVAL_MS
    const found: Path[] = []
    const pass = (this.pass ??= {
      steps: findMismatches(this.subject.shadow.finish(), this.subject.sent, found),
      found,
      cost: 0,
    })
    const start = now()
    while (!pass.steps.next().done) {
      if (now() - start < SLICE_MS) continue
      pass.cost += now() - start
      return 1
    }
    this.pass = undefined
    this.correct(pass.found)
    return Math.max(INTERVAL_MS, pass.cost * REST_FACTOR)
  }

  /** Actions may have come since the paths were found, so each is compared once more. */
  private correct(found: Path[]): void {
    const { shadow, sent } = this.subject
    for (const path of found.length < MAX_MISMATCHES ? found : [commonStart(found)]) {
      const [old, value] = [shadow.take(path), valueAt(sent, path)]
      const change = value === MISSING ? undefined : diff(old, value, { isEqual })
      if (!change) continue
      const shapes = path.map((_, depth) => shapeOf(valueAt(sent, path.slice(0, depth))!))
      if (!shapes.every(isContainer)) continue
      const patch = nest(change, path, (depth) => (shapes[depth] as ContainerShape).kind)
      shadow.follow(patch, sent)
      this.onMutation(patch, [...path, ...firstChange(change)])
    }
  }
}

/** The timer holds the audit weakly, so that it keeps no store from being collected. */
function keepAuditing(audit: { deref(): Audit | undefined }, wait: number | undefined): void {
  if (wait !== undefined) later(() => keepAuditing(audit, audit.deref()?.work()), wait)
}

function commonStart(paths: Path[]): Path {
  const end = paths[0]!.findIndex((key, depth) => paths.some((path) => path[depth] !== key))
  return end < 0 ? paths[0]! : paths[0]!.slice(0, end)
}
