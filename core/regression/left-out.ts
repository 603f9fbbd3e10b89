import type { Entry } from '../history/entry.ts'
import type { Patch } from '../patch/patch.ts'
import { uncertainEntries } from '../query/late-mutations.ts'
import { MISSING, type Path, valueAt } from '../values/path.ts'

/**
 * For each entry, the paths at which an unchanged reducer need not give the recorded state:
 *
 * - a slice that a later `replaceReducer` adds or removes, as today's reducer is the last one;
 * - the root, if the state may lack a mutation that was found late.
 */
export function pathsLeftOut(entries: Entry[], stateAt: (position: number) => unknown): Path[][] {
  const uncertain = uncertainEntries(entries)
  const leftOut = new Array<Path[]>(entries.length)
  let slices: Path[] = []
  for (let at = entries.length - 1; at >= 0; at--) {
    const entry = entries[at]!
    leftOut[at] = uncertain.has(entry) ? [[]] : slices
    if (!replacesReducer(entry)) continue
    const states = [stateAt(at), stateAt(at + 1)]
    const comesOrGoes = (path: Path): boolean => states.some((it) => valueAt(it, path) === MISSING)
    slices = slices.concat(changedFields(entry.patch).filter(comesOrGoes))
  }
  return leftOut
}

export function replacesReducer({ action }: Entry): boolean {
  return action.type === '@@redux/REPLACE'
}

/** Whether a path lies at or under one of the patterns, in which `*` stands for any key. */
export function isUnder(path: Path, patterns: Path[]): boolean {
  return patterns.some(
    (pattern) =>
      pattern.length <= path.length &&
      pattern.every((key, depth) => key === '*' || String(key) === String(path[depth])),
  )
}

/** The paths that a patch changes, down to where it leaves plain objects. */
function changedFields(patch: Patch | undefined, path: Path = []): Path[] {
  if (!patch) return []
  if (patch.op === 'set' || patch.kind !== 'object') return [path]
  return [
    ...patch.children.flatMap(([key, child]) => changedFields(child, [...path, key])),
    ...(patch.removed ?? []).map((key) => [...path, key]),
  ]
}
