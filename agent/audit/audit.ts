import { diff } from '../../core/patch/diff.ts'
import { applyPatch, Draft } from '../../core/patch/draft.ts'
import { firstChange, nest, type Patch } from '../../core/patch/patch.ts'
import { isEqual } from '../../core/values/equal.ts'
import { isObject } from '../../core/values/fields.ts'
import { childOf, MISSING, type Path, valueAt } from '../../core/values/path.ts'
import { type ContainerShape, isContainer, shapeOf } from '../../core/values/shape.ts'
import { Allowance, later, now, weakly } from '../host.ts'
import { copyOf, isImmutableJs } from './copy.ts'
import { findMismatches, MAX_MISMATCHES } from './mismatches.ts'

const INTERVAL_MS = 700
const SLICE_MS = 4
/** The audit rests this many times as long as its last pass took. */
const REST_FACTOR = 12
/** A state this small is audited right after each action, which tells the guilty one for sure. */
const QUICK_STEPS = 3000

type References = Map<object, Path>

/**
 * In-place mutation is invisible to a walk that stops at `===`. The audit keeps a copy of the
 * unfrozen parts of the state as they were recorded, and compares it with the live state.
 */
export class Audit {
  isPaused = false
  private recorded = new Draft(undefined)
  private live: unknown
  private pass: { steps: Generator<number>; found: Path[]; cost: number } | undefined
  private isStopped = false
  private readonly allowance = new Allowance(20 * QUICK_STEPS, 5)
  private readonly onMutation: (patch: Patch, path: Path) => void

  constructor(onMutation: Audit['onMutation']) {
    this.onMutation = onMutation
    keepAuditing(weakly(this), INTERVAL_MS)
  }

  restart(copy: unknown, live: unknown): void {
    this.recorded = new Draft(copy)
    this.live = live
    this.pass = undefined
  }

  /** Takes in a recorded change, which led to `live`. */
  follow(change: { patch: Patch | undefined; references: References }, live: unknown): void {
    this.live = live
    if (change.patch) this.apply(change.patch, change.references)
    if (!this.allowance.has(QUICK_STEPS, now())) return
    const found: Path[] = []
    let total = 0
    for (const steps of findMismatches(this.recorded.state, live, found)) {
      if ((total += steps) > QUICK_STEPS) return this.allowance.spend(40 * QUICK_STEPS)
    }
    this.allowance.spend(total + 20)
    this.correct(found)
  }

  stop(): void {
    this.isStopped = true
  }

  /** Works for one slice, and says how long to wait for the next; undefined once stopped. */
  work(): number | undefined {
    if (this.isStopped) return undefined
    if (this.isPaused) return INTERVAL_MS
    const found: Path[] = []
    const pass = (this.pass ??= {
      steps: findMismatches(this.recorded.finish(), this.live, found),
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
    for (const path of found.length < MAX_MISMATCHES ? found : [commonStart(found)]) {
      const [old, value] = [this.recorded.take(path), valueAt(this.live, path)]
      const change = value === MISSING ? undefined : diff(old, value, { isEqual })
      if (!change) continue
      const shapes = path.map((_, depth) => shapeOf(valueAt(this.live, path.slice(0, depth))!))
      if (!shapes.every(isContainer)) continue
      const patch = nest(change, path, (depth) => (shapes[depth] as ContainerShape).kind)
      this.apply(patch)
      this.onMutation(patch, [...path, ...firstChange(change)])
    }
  }

  private apply(patch: Patch, references?: References): void {
    const { recorded } = this
    const made = new Map<unknown, unknown>()
    const known = (value: unknown): unknown => {
      const path = references?.get(value as object)
      return made.get(value) ?? (path && recorded.take(path))
    }
    /** `old` is the recorded value where that is cheap to know. If it is frozen, it is shared. */
    const copied = (change: Patch, old: unknown, after: unknown, inFrozen: boolean): Patch => {
      if (change.op === 'set') {
        const source = change.derived && known(change.derived.source)
        if (source)
          made.set(
            change.value,
            applyPatch(source, copied(change.derived!.edit, source, change.value, false)),
          )
        return { op: 'set', value: copyOf(change.value, { known }) }
      }
      const shape = shapeOf(after as object)
      if (isImmutableJs(shape)) return { op: 'set', value: after }
      const wasFrozen = inFrozen || (isObject(old) && Object.isFrozen(old))
      const oldShape = !wasFrozen && !change.splice && isObject(old) && shapeOf(old)
      let isShared = wasFrozen && Object.isFrozen(after)
      const children = change.children.map(([key, child]): (typeof change.children)[0] => {
        const value = child.op === 'set' ? child.value : childOf(shape, key)
        const oldChild = oldShape && child.op === 'edit' && childOf(oldShape, key)
        const result = copied(child, oldChild, value, wasFrozen)
        isShared &&= result.op === 'set' && Object.is(result.value, value)
        return [key, result]
      })
      if (isShared) return { op: 'set', value: after }
      const { kind, splice, removed, order } = change
      return { op: 'edit', kind, children, splice, removed, order }
    }
    recorded.apply(copied(patch, recorded.state, this.live, false))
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
