import { applyPatch } from '../patch/draft.ts'
import type { Edit, Patch } from '../patch/patch.ts'
import { resolvePath } from '../text/path.ts'
import { isObject } from '../values/fields.ts'
import { Opaque } from '../values/opaque.ts'
import { childrenOf, type Path } from '../values/path.ts'
import { isContainer, shapeOf } from '../values/shape.ts'

const IGNORED = new Opaque('summary', 'ignored')
/** RTK Query checks an id that is new with each load of the app, so no other process agrees. */
const ALWAYS_IGNORED: Path = ['*', 'config', 'middlewareRegistered']

/** A copy of a state with one marker in place of all that the patterns name. `*` is any key. */
export function mask(state: unknown, patterns: Path[]): unknown {
  return [ALWAYS_IGNORED, ...patterns].reduce(
    (masked, pattern) => applyPatch(masked, masking(masked, pattern)),
    state,
  )
}

function masking(value: unknown, [step, ...rest]: Path): Patch | undefined {
  if (step === undefined) return value == null ? undefined : { op: 'set', value: IGNORED }
  const shape = isObject(value) ? shapeOf(value) : undefined
  if (!shape || !isContainer(shape)) return undefined
  const own = resolvePath(value, [step])
  const named = step === '*' ? childrenOf(shape) : own.path.map((key) => [key, own.value] as const)
  const children = named.flatMap(([key, child]): Edit['children'] => {
    const patch = masking(child, rest)
    return patch ? [[key, patch]] : []
  })
  return children.length > 0 ? { op: 'edit', kind: shape.kind, children } : undefined
}
