import type { Action, Held } from '../../core/history/entry.ts'
import type { Reducer } from '../../core/history/rerun.ts'
import { hasSameId } from '../../core/patch/align.ts'
import { isEqual } from '../../core/values/equal.ts'
import { isObject } from '../../core/values/fields.ts'
import { followReference } from '../../core/values/reference.ts'
import type { PastAction } from '../history/app-history.ts'
import { clear, fill, isCopyable, isFrozen } from '../history/shallow-copy.ts'
import type { Recorder } from '../recording/recorder.ts'
import type { RecordingHead } from '../recording/transcript.ts'
import { goesByIdentity } from './identity-trial.ts'
import type { RerunCopies } from './rerun-copies.ts'

/** The first mutation of the history that a rerun has not repeated. */
export interface Loss {
  /** The last version without it. */
  version: number
  /** False if a reducer may have made it, or a later one that is not repeated either. */
  isByOtherCode: boolean
}

/**
 * For a rerun on copies, and an action that holds objects of the state. The new state has copies of
 * them, or objects that the reducer has made anew, and the action is to hold those.
 *
 * A copy is taken even if it differs from what was dispatched, as a skip may be why. But after a
 * `Loss` the action may bring a change that no reducer made:
 *
 *   the app             row.name = 'new', and then dispatch({ type, row })
 *   the rerun           its copy of the row has the old name
 *   found by id         the action holds a copy of its own, with the new name
 *   found by identity   it holds the state's copy, which gets the new name
 */
export class HeldObjects {
  private readonly recorder: Recorder
  private readonly reducer: Reducer
  private readonly copies: RerunCopies

  constructor(recorder: Recorder, reducer: Reducer, copies: RerunCopies) {
    this.recorder = recorder
    this.reducer = reducer
    this.copies = copies
  }

  /** Chooses what the action's copy will hold, and gives that. */
  choose(past: PastAction, head: RecordingHead, loss: Loss | undefined): Held[] | undefined {
    const { copies } = this
    const { held, version } = past
    if (!held) return undefined
    const view = this.recorder.viewAt(version)
    const locate = head.writer.locator(head.sent)
    const inState = new Map<object, object>()
    const changed = new Set<object>()
    for (const { value, path, isApart } of held) {
      const isAlike = (other: object): boolean => isEqual(other, view.of(value))
      const made = copies.madeOf(value)
      const there = followReference(head.state, path)
      const isThere = isObject(there) && (isAlike(there) || hasSameId(there, value))
      // A copy that has left the state is not to be mistaken for its neighbour.
      const own = made.find(locate) ?? made.find(isAlike) ?? (isThere ? there : made[0])
      if (!own) continue
      inState.set(value, own)
      if ((loss || isApart) && !isAlike(own)) changed.add(value)
    }

    const keepsOwn = changed.size > 0 && !this.needsIdentity(past, head.state, inState)
    const isApart = (value: object): boolean => keepsOwn && changed.has(value)
    for (const [value, own] of inState) {
      if (isApart(value)) continue
      copies.link(value, own)
      copies.chosen.set(value, own)
    }
    for (const value of changed)
      if (keepsOwn) copies.chosen.set(value, copies.apart({ value, version }))
      else if (loss?.isByOtherCode) this.repeatChange(value, loss.version, version)
    return held.map(({ value, path }) => ({
      value: copies.chosen.get(value) ?? (copies.of({ value, version }) as object),
      path,
      isApart: isApart(value),
    }))
  }

  private needsIdentity(past: PastAction, state: unknown, inState: Map<object, object>): boolean {
    const reuse = (original: object): object | undefined => inState.get(original)
    const action = this.recorder.viewAt(past.version, { purpose: 'reducer', reuse }).of(past.value)
    return goesByIdentity(this.reducer, state, action as Action, this.copies.forTrial)
  }

  /** Changes an object's copy as the app changed the object between two versions, if that fits. */
  private repeatChange(value: object, before: number, version: number): void {
    const { recorder, copies } = this
    const own = copies.chosen.get(value)!
    const contents = recorder.history.versions.contentsAt(value, version)
    if (!contents || own === value || isFrozen(own) || !isCopyable(own, contents)) return
    if (!isEqual(own, recorder.viewAt(before).of(value))) return
    clear(own)
    fill(own, value, contents, (child) => copies.of({ value: child, version }))
  }
}
