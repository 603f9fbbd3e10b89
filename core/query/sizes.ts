import type { Entry } from '../history/entry.ts'
import type { Patch } from '../patch/patch.ts'
import { STEPS_PER_SLICE } from '../values/encode.ts'
import { isObject } from '../values/fields.ts'
import { listingOf } from '../values/path.ts'
import { runToEnd } from '../values/run-to-end.ts'
import { shapeOf } from '../values/shape.ts'
import type { Collector } from './collector.ts'

const LEAF_OBJECT = 24
const LEAF_KINDS = new Set(['date', 'regexp', 'opaque'])

const sizes = new WeakMap<object, number>()

/** An object that is being measured. */
interface Open {
  value: object
  children: unknown[]
  next: number
  /** With its keys, and the children before the next. */
  size: number
}

/** About the length of a value as JSON. States share most objects, so only new ones are measured. */
export function sizeOf(value: unknown): number {
  return knownSize(value) ?? runToEnd(sizeInSlices(value))
}

/** As `sizeOf`, about a millisecond's work at a time. */
export function* sizeInSlices(root: unknown): Generator<void, number> {
  const stack: Open[] = []
  const entered = new Set<unknown>()
  const enter = (value: object): void => {
    entered.add(value)
    stack.push(open(value))
  }
  if (knownSize(root) === undefined) enter(root as object)
  for (let steps = 1; stack.length > 0; steps++) {
    if (steps % STEPS_PER_SLICE === 0) yield
    const parent = stack[stack.length - 1]!
    if (parent.next === parent.children.length) {
      sizes.set(parent.value, parent.size)
      entered.delete(stack.pop()!.value)
      continue
    }
    const child = parent.children[parent.next]
    // One that is still open closes a cycle.
    const size = knownSize(child) ?? (entered.has(child) ? 0 : undefined)
    if (size === undefined) enter(child as object)
    else {
      parent.size += size
      parent.next++
    }
  }
  return knownSize(root)!
}

/** Undefined for an object that has yet to be measured. */
function knownSize(value: unknown): number | undefined {
  if (isObject(value)) return sizes.get(value)
  if (typeof value === 'string') return value.length + 2
  return typeof value === 'number' ? String(value).length : 4
}

function open(value: object): Open {
  const shape = shapeOf(value)
  const [keys, children] = listingOf(shape)
  let size = LEAF_KINDS.has(shape.kind) ? LEAF_OBJECT : 2
  if (shape.kind === 'binary') size = shape.content.length
  for (const key of keys) size += typeof key === 'string' ? key.length + 4 : 1
  return { value, children, next: 0, size }
}

function patchSize(patch: Patch | undefined): number {
  if (!patch || patch.op === 'set') return patch ? sizeOf(patch.value) : 0
  let size = 4 * (patch.splice?.spans.length ?? 0) + 8 * (patch.removed?.length ?? 0)
  for (const [key, child] of patch.children) size += String(key).length + 4 + patchSize(child)
  return size
}

export interface TypeCost {
  type: string
  count: number
  /** The reducer's time in all, in milliseconds. Absent if none was recorded. */
  duration?: number
  slowest?: number
  patchBytes: number
}

/** By action type: the reducer's time, and the size of the values that the patches set. */
export class Costs implements Collector {
  readonly byType = new Map<string, TypeCost>()

  add({ action, duration, patch }: Entry): void {
    const type = String(action.type)
    let cost = this.byType.get(type)
    if (!cost) this.byType.set(type, (cost = { type, count: 0, patchBytes: 0 }))
    cost.count++
    cost.patchBytes += patchSize(patch)
    if (duration === undefined) return
    cost.duration = (cost.duration ?? 0) + duration
    cost.slowest = Math.max(cost.slowest ?? 0, duration)
  }
}
