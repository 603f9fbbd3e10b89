import type { Patch } from '../patch/patch.ts'
import { isObject } from '../values/fields.ts'
import { childOf, hasOtherKeys, type Key, type Path } from '../values/path.ts'
import { type Shape, shapeOf } from '../values/shape.ts'
import type { Splice } from '../values/splice.ts'

/** A shorter list is asserted whole, which reads better. */
const LONG_LIST = 50
/** So is a long one, if that share of its items would be asserted anyway. */
const CHANGED_SHARE = 1 / 4

/** The paths at which a test asserts what a patch has changed. `value` is the patch's result. */
export function checkedPaths(patch: Patch | undefined, value: unknown, path: Path = []): Path[] {
  if (!patch) return []
  const shape = isObject(value) ? shapeOf(value) : undefined
  if (patch.op === 'set' || shape?.kind !== patch.kind) return [path]
  const { children, removed = [], splice } = patch
  let others: Key[] = removed
  if (shape.kind === 'array') {
    const { length } = shape.content
    const changed = new Set(children.map(([key]) => key))
    others = splice ? seamsOf(splice).filter((at) => at < length && !changed.has(at)) : []
    const isSmallChange = changed.size + others.length <= length * CHANGED_SHARE
    if (shape.name !== undefined || length < LONG_LIST || !isSmallChange) return [path]
    if (splice) others.push('length')
  } else if (shape.kind !== 'object') {
    if (shape.name !== undefined || !isLongCollection(shape)) return [path]
    if (shape.kind === 'set') return [[...path, 'size']]
  }
  return [
    ...children.flatMap(([key, child]) => checkedPaths(child, childOf(shape, key), [...path, key])),
    ...others.map((key) => [...path, key]),
  ]
}

/** A Map's entries can be asserted only by keys that are strings or numbers. */
function isLongCollection(shape: Shape): boolean {
  if (shape.kind === 'set') return shape.content.size >= LONG_LIST
  return shape.kind === 'map' && shape.content.size >= LONG_LIST && !hasOtherKeys(shape)
}

/** The positions on both sides of each place at which the list was cut. */
function seamsOf({ at, spans }: Splice): number[] {
  const seams = new Set([at - 1, at])
  for (let span = 1, end = at; span < spans.length; span += 2) {
    end += spans[span]!
    seams.add(end - 1).add(end)
  }
  return [...seams].filter((position) => position >= 0)
}
