// Two runs in which no difference shows may still differ in what no recording holds.

import type { History } from '../history/history.ts'
import type { Patch } from '../patch/patch.ts'
import { namedChildrenOf } from '../text/keys.ts'
import { describePath } from '../text/path.ts'
import { idIn } from '../values/equal.ts'
import { isObject } from '../values/fields.ts'
import { isPartlyRedacted } from '../values/opaque.ts'
import { type Path, type PathLink, pathOf, ROOT_LINK } from '../values/path.ts'
import { type Shape, shapeOf } from '../values/shape.ts'

/** What to say of two runs that do not diverge. `unrecorded` is from `findUnrecorded`. */
export function describeNoDifference(unrecorded: Path | undefined): string {
  return unrecorded
    ? `No difference shows, but the runs may differ where a value is not recorded in full, as at ${describePath(unrecorded)}.`
    : 'The two runs are the same.'
}

/**
 * The first path in a run's states that has a secret, or an object with private fields or unread
 * content.
 */
export function findUnrecorded({ base, entries }: History): Path | undefined {
  const pending: [value: unknown, link: PathLink][] = [[base, ROOT_LINK]]
  const addSet = (patch: Patch, parent: PathLink): void => {
    if (patch.op === 'set') pending.push([patch.value, parent])
    else for (const [key, child] of patch.children) addSet(child, { key, parent })
  }
  for (const { patch } of entries) if (patch) addSet(patch, ROOT_LINK)

  const seen = new Set<object>()
  for (const [value, parent] of pending) {
    if (isPartlyRedacted(value)) return pathOf(parent)
    if (!isObject(value) || seen.has(value)) continue
    seen.add(value)
    const shape = shapeOf(value)
    if (hidesData(shape)) return pathOf(parent)
    for (const [key, child] of namedChildrenOf(shape))
      if (isObject(child) || isPartlyRedacted(child)) pending.push([child, { key, parent }])
  }
  return undefined
}

function hidesData(shape: Shape): boolean {
  if (shape.kind !== 'opaque') return idIn(shape) !== undefined
  const { type, label, id } = shape.content
  if (type === 'summary') return id !== undefined || isPartlyRedacted(label)
  return type !== 'function' && type !== 'symbol'
}
