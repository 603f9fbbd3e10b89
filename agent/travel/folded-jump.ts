import { decodePatch } from '../../core/patch/codec.ts'
import { applyPatch } from '../../core/patch/draft.ts'
import type { Edit, Patch } from '../../core/patch/patch.ts'
import type { Command, Delta, Folded } from '../../core/protocol.ts'
import { followReference } from '../../core/values/reference.ts'
import { decode, Decoder } from '../../core/values/decode.ts'
import { isObject } from '../../core/values/fields.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { findPlaceholder } from '../../core/values/placeholder.ts'
import type { Past } from '../history/app-history.ts'
import { hasExtras } from '../history/shallow-copy.ts'
import type { Recorder } from '../recording/recorder.ts'
import { freezerLike } from './freeze-like.ts'
import { examplesOf, SANITIZED } from './import.ts'
import { ClassReviver } from './class-reviver.ts'

/** The starting states that were searched for extra fields, and have none. */
const withoutExtras = new WeakSet<object>()

/**
 * Does a jump to an entry that only the server still has. It answers with `Folded` until a command
 * brings a delta that fits, or the whole state. `show` is then called with the state.
 */
export function jumpToFolded(
  recorder: Recorder,
  { id, patch, delta }: Command & { type: 'jump' },
  show: (state: Partial<Past>) => void,
): Folded | undefined {
  const { history, transcript } = recorder
  const refusal = (reason: string): Error =>
    new Error(`The app no longer has entry ${id}, and cannot be given the recording's: ${reason}.`)
  if (transcript.status.sanitized) throw refusal(SANITIZED)

  let state: unknown
  if (patch === undefined) {
    state = delta && applyDelta(recorder, delta)
    if (state === undefined) return { foldedInto: history.baseId }
  } else {
    const recorded = applyPatch(history.base, decode(patch) as Patch | undefined)
    const reviver = new ClassReviver(examplesOf(recorder), { ownRun: transcript.classNames })
    try {
      state = reviver.revive(transcript.privacy.revive(recorded), 'it')
    } catch (error) {
      throw refusal(messageOf(error))
    }
    freezerLike(recorder.newest, { frozenClasses: reviver.frozenClasses })(state)
  }
  show({ value: state, rebuilt: 'recording' })
  return undefined
}

export function isFolded({ history }: Recorder, id: number | null): boolean {
  return id !== null && history.positionOf(id) < 0 && history.mayHaveFolded(id)
}

/** Undefined unless the starting state is just what the recording has, and the delta all real. */
function applyDelta(recorder: Recorder, { from, patch: text }: Delta): unknown {
  recorder.catchUp()
  if (from !== recorder.history.baseId || recorder.transcript.privacy.altersValues) return undefined
  const { value: start, rebuilt } = recorder.past.stateAt(0)
  if (rebuilt || !isObject(start)) return undefined
  if (!withoutExtras.has(start) && hasExtras(start)) return undefined
  withoutExtras.add(start)

  const referenced = new Set<unknown>()
  const decoder = new Decoder((path) => {
    const value = followReference(start, path)
    referenced.add(value)
    return value
  })
  const copies = new WeakMap<object, Edit>()
  const patch = decodePatch(JSON.parse(text), decoder, { lastEdits: copies })
  if (findPlaceholder(partsOf(patch, []))) return undefined
  const state = applyPatch(start, patch, { lastEdits: copies })

  // All else in the state is the app's own, and must be left as it is.
  const decoded = new Set(decoder.byOrdinal)
  const isNew = (value: object): boolean =>
    copies.has(value) || (decoded.has(value) && !referenced.has(value))
  freezerLike(recorder.newest, { isNew })(state)
  return state
}

/** Adds the keys that a patch names and the values that it sets. */
function partsOf(patch: Patch, parts: unknown[]): unknown[] {
  if (patch.op === 'set') parts.push(patch.value)
  else {
    for (const key of patch.removed ?? []) parts.push(key)
    for (const [key, child] of patch.children) {
      parts.push(key)
      partsOf(child, parts)
    }
  }
  return parts
}
