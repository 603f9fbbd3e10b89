import type { History } from '../history/history.ts'
import { diff } from '../patch/diff.ts'
import type { Patch } from '../patch/patch.ts'
import type { Folded } from '../protocol.ts'
import { encode } from '../values/encode.ts'
import { isEqual } from '../values/equal.ts'
import { isCount, isFields } from '../values/expect.ts'

export function isFolded(result: unknown): result is Folded {
  return isFields(result) && isCount(result.foldedInto)
}

/** The encoded patch that takes an agent from its base back to an entry that it no longer has. */
export function patchFromBase(history: History, baseId: number, id: number): string {
  const stateAfter = (wanted: number): unknown => {
    const position = history.positionOf(wanted)
    if (position < 0) throw new Error(`The recording has no entry ${wanted}.`)
    return history.stateAt(position)
  }
  const patch = diff(stateAfter(baseId), stateAfter(id), { isEqual })
  if (patch) dropResults(patch)
  return encode(patch)
}

function dropResults(patch: Patch): void {
  if (patch.op === 'set') return
  delete patch.result
  for (const [, child] of patch.children) dropResults(child)
}
