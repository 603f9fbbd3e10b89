import type { History } from '../history/history.ts'
import type { Patch } from '../patch/patch.ts'
import type { Folded } from '../protocol.ts'
import { Encoder } from '../values/encode.ts'
import { isCount, isFields } from '../values/expect.ts'

export function isFoldedReply(result: unknown): result is Folded {
  return isFields(result) && isCount(result.foldedInto)
}

/**
 * The encoded patch that takes an agent to an entry that it no longer has. It sets the whole state,
 * so it serves where a delta cannot.
 */
export function patchToEntry(history: History, id: number): string {
  const position = history.positionOf(id)
  if (position < 0) throw new Error(`The recording has no entry ${id}.`)
  return new Encoder().encode({ op: 'set', value: history.stateAt(position) } satisfies Patch)
}
