import type { Entry } from '../history/entry.ts'
import type { Patch } from '../patch/patch.ts'
import { isObject } from '../values/fields.ts'
import { childrenOf } from '../values/path.ts'
import { shapeOf } from '../values/shape.ts'
import type { Collector } from './collector.ts'

const MAX_DEPTH = 500
const LEAF_OBJECT = 24
const LEAF_KINDS = new Set(['date', 'regexp', 'opaque'])

const sizes = new WeakMap<object, number>()

/** About the length of a value as JSON. States share most objects, so only new ones are measured. */
export function sizeOf(value: unknown, depth = 0): number {
  if (typeof value === 'string') return value.length + 2
  if (!isObject(value)) return typeof value === 'number' ? String(value).length : 4
  let size = sizes.get(value)
  if (size !== undefined || depth > MAX_DEPTH) return size ?? 0
  // This ends a cycle.
  sizes.set(value, 0)
  const shape = shapeOf(value)
  const children = childrenOf(shape)
  if (shape.kind === 'binary') size = shape.content.length
  else size = LEAF_KINDS.has(shape.kind) ? LEAF_OBJECT : 2
  for (const [key, child] of children)
    size += (typeof key === 'string' ? key.length + 4 : 1) + sizeOf(child, depth + 1)
  sizes.set(value, size)
  return size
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

/** Reducer time and patch size by action type. */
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
