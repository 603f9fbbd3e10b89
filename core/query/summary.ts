import type { Entry } from '../history/entry.ts'
import type { Patch } from '../patch/patch.ts'
import { formatPath } from '../text/path.ts'
import { formatCount } from '../text/units.ts'
import type { Path } from '../values/path.ts'

const NAMED_PATHS = 3

/** An edit of a class instance is recorded even if none of its visible fields changed. */
export function hasEffect(patch: Patch | undefined): boolean {
  if (!patch || patch.op === 'set') return !!patch
  const { splice, removed, order, children } = patch
  return !!(splice ?? removed ?? order) || children.some(([, child]) => hasEffect(child))
}

/** How many values a patch sets, removes or moves. */
export function changeCount(patch: Patch | undefined): number {
  if (!patch || patch.op === 'set') return patch ? 1 : 0
  let count = patch.removed?.length ?? 0
  for (const [, child] of patch.children) count += changeCount(child)
  return count || (patch.splice || patch.order ? 1 : 0)
}

/** The places that a patch changes, down to a depth. */
function changedPaths(patch: Patch, depth: number, path: Path = []): Path[] {
  if (patch.op === 'set' || depth === 0 || patch.kind !== 'object' || patch.children.length > 20)
    return [path]
  const removed = (patch.removed ?? []).slice(0, NAMED_PATHS + 1).map((key) => [...path, key])
  const changed = patch.children.flatMap(([key, it]) => changedPaths(it, depth - 1, [...path, key]))
  return changed.length + removed.length > 0 ? [...changed, ...removed] : [path]
}

/** What an entry changed, in a few words: `cart.items, cart.total` or `6 in cart, 1 in ui`. */
export function summaryOf({ patch }: Entry): string {
  if (!patch || !hasEffect(patch)) return 'no change'
  const paths = changedPaths(patch, 2)
  if (paths.length <= NAMED_PATHS || patch.op === 'set')
    return paths.map((path) => formatPath(path) || 'the state').join(', ')
  return patch.children
    .map(([key, child]) => `${formatCount(changeCount(child))} in ${formatPath([key])}`)
    .concat(
      (patch.removed ?? []).slice(0, NAMED_PATHS).map((key) => `${formatPath([key])} removed`),
    )
    .join(', ')
}
