import { isObject } from './fields.ts'
import { isPartlyRedacted, Opaque } from './opaque.ts'
import { childrenOf, type Key, type Path } from './path.ts'
import { shapeOf } from './shape.ts'
import { isStandIn } from './stand-in.ts'

export interface Placeholder {
  path: Path
  /** Completes "… is": `redacted`, `a stand-in for function retry`. */
  what: string
}

interface Step {
  value: unknown
  key: Key
  parent: Step | undefined
}

/**
 * The first thing in a decoded value that is not what the app had: a secret, a text with a secret
 * taken out, a label, or an instance without its class. Cycles and any depth are fine.
 */
export function findPlaceholder(root: unknown): Placeholder | undefined {
  const seen = new Set<object>()
  const pending: Step[] = [{ value: root, key: '', parent: undefined }]
  for (let step = pending.pop(); step; step = pending.pop()) {
    const { value } = step
    const what = describe(step.key) ?? describe(value)
    if (what) return { path: pathOf(step), what }
    if (!isObject(value) || seen.has(value)) continue
    seen.add(value)
    const shape = shapeOf(value)
    for (const [key, child] of childrenOf(shape).reverse())
      pending.push({ value: child, key, parent: step })
    // No path leads into a Map's key, so what is found there is put on the Map.
    if (shape.kind === 'map')
      for (const key of shape.content.keys())
        if (isObject(key)) pending.push({ ...step, value: key })
  }
  return undefined
}

function describe(value: unknown): string | undefined {
  if (isPartlyRedacted(value)) return 'partly redacted'
  if (value instanceof Opaque)
    return value.type === 'redacted' ? 'redacted' : `a stand-in for ${value.label}`
  return isObject(value) && isStandIn(value) ? `a stand-in for ${shapeOf(value).name}` : undefined
}

function pathOf(step: Step): Path {
  const path: Key[] = []
  for (let at = step; at.parent; at = at.parent) path.push(at.key)
  return path.reverse()
}
