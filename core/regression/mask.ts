import { applyPatch } from '../patch/draft.ts'
import type { Edit, Patch } from '../patch/patch.ts'
import { isObject } from '../values/fields.ts'
import { Opaque } from '../values/opaque.ts'
import { childrenOf, type Path } from '../values/path.ts'
import { isContainer, shapeOf } from '../values/shape.ts'

const IGNORED = new Opaque('summary', 'ignored')

/** A copy of a state with one marker in place of all that the patterns name. `*` is any key. */
export function mask(state: unknown, patterns: Path[]): unknown {
  return patterns.reduce((masked, pattern) => applyPatch(masked, masking(masked, pattern)), state)
}

function masking(value: unknown, [step, ...rest]: Path): Patch | undefined {
  if (step === undefined) return value == null ? undefined : { op: 'set', value: IGNORED }
  const shape = isObject(value) ? shapeOf(value) : undefined
  if (!shape || !isContainer(shape)) return undefined
  const children = childrenOf(shape).flatMap(([key, child]): Edit['children'] => {
    const patch = step === '*' || String(step) === String(key) ? masking(child, rest) : undefined
    return patch ? [[key, patch]] : []
  })
  return children.length > 0 ? { op: 'edit', kind: shape.kind, children } : undefined
}
