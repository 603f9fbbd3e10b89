import { applyPatch } from '../../core/patch/draft.ts'
import type { Patch } from '../../core/patch/patch.ts'
import type { Command, Folded } from '../../core/protocol.ts'
import { decode } from '../../core/values/decode.ts'
import { messageOf } from '../../core/values/opaque.ts'
import type { Past } from '../history/app-history.ts'
import type { Recorder } from '../recording/recorder.ts'
import { freezerLike } from './freeze-like.ts'
import { examplesOf, SANITIZED } from './import.ts'
import { ClassReviver } from './class-reviver.ts'

/**
 * Does a jump to an entry that only the server still has. The first command is answered with
 * `Folded`, and the second brings the state, which `show` is then called with.
 */
export function jumpToFolded(
  recorder: Recorder,
  { id, patch }: Command & { type: 'jump' },
  show: (state: Partial<Past>) => void,
): Folded | undefined {
  const { history, transcript } = recorder
  const refusal = (reason: string): Error =>
    new Error(`The app no longer has entry ${id}, and cannot be given the recording's: ${reason}.`)
  if (transcript.status.sanitized) throw refusal(SANITIZED)
  if (patch === undefined) return { foldedInto: history.baseId }

  const recorded = applyPatch(history.base, decode(patch) as Patch | undefined)
  let state: unknown
  try {
    state = new ClassReviver(examplesOf(recorder)).revive(transcript.privacy.revive(recorded), 'it')
  } catch (error) {
    throw refusal(messageOf(error))
  }
  freezerLike(recorder.newest)(state)
  show({ value: state, rebuilt: 'recording' })
  return undefined
}

export function isFolded({ history }: Recorder, id: number | null): boolean {
  return id !== null && history.positionOf(id) < 0 && history.mayHaveFolded(id)
}
