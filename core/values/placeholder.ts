import { isObject } from './fields.ts'
import { isPartlyRedacted, isRedacted, Opaque } from './opaque.ts'
import { listingOf, type Path, type PathLink, pathOf } from './path.ts'
import { classNameOf, shapeOf } from './shape.ts'
import { isStandIn } from './stand-in.ts'

export interface Placeholder {
  path: Path
  /** Completes "… is": `redacted`, `a stand-in for function retry`. */
  what: string
}

interface Visit extends PathLink {
  value: unknown
}

/**
 * The first thing in a decoded value that is not what the app had: a secret, a text with a secret
 * taken out, a label, or an instance without its class. Cycles and any depth are fine.
 */
export function findPlaceholder(root: unknown): Placeholder | undefined {
  return find(root, (value) => describeSecret(value) ?? describeStandIn(value))
}

export function hasSecret(root: unknown): boolean {
  return !!find(root, describeSecret)
}

function find(
  root: unknown,
  describe: (value: unknown) => string | undefined,
): Placeholder | undefined {
  const seen = new Set<object>()
  const pending: Visit[] = [{ value: root, key: '', parent: undefined }]
  for (let visit = pending.pop(); visit; visit = pending.pop()) {
    const { value } = visit
    const what = describe(visit.key) ?? describe(value)
    if (what) return { path: pathOf(visit), what }
    if (!isObject(value) || seen.has(value)) continue
    seen.add(value)
    const shape = shapeOf(value)
    const [keys, children] = listingOf(shape)
    for (let at = keys.length - 1; at >= 0; at--) {
      const key = keys[at]!
      const child = children[at]
      if (isObject(child) || isPartlyRedacted(key) || isPartlyRedacted(child))
        pending.push({ value: child, key, parent: visit })
    }
    // No path leads into a Map's key, so what is found there is put on the Map.
    if (shape.kind === 'map')
      for (const key of shape.content.keys())
        if (isObject(key)) pending.push({ ...visit, value: key })
  }
  return undefined
}

function describeSecret(value: unknown): string | undefined {
  if (isPartlyRedacted(value)) return 'partly redacted'
  return isRedacted(value) ? 'redacted' : undefined
}

function describeStandIn(value: unknown): string | undefined {
  if (value instanceof Opaque) return `a stand-in for ${value.label}`
  return isObject(value) && isStandIn(value)
    ? `a stand-in for ${classNameOf(shapeOf(value))}`
    : undefined
}
