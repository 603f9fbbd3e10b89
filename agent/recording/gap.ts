import { gapOf } from '../../core/history/entry.ts'
import { History } from '../../core/history/history.ts'
import { timestamp } from '../host.ts'
import { noteAction } from './note-action.ts'
import { type Branch, type RecorderParts, writeEntry } from './write-entry.ts'

/** Actions whose recording failed, as when a loop of dispatches has used up the call stack. */
export interface Gap {
  /** The last entry that is whole. What follows it may be half written. */
  afterId: number
  /** That of the first action, which no later one gets. */
  id: number
  missing: number
  error: unknown
}

interface Run extends RecorderParts {
  newest: unknown
  rewrite(position: number, branch: Branch): void
}

/** About 100 KB. V8 wants 40 KB free to run a function for the first time. */
const FREE_FRAMES = 1500

/** Throws unless the stack has room for `writeGap`, which must not fail halfway. */
export function assertStackRoom(frames = FREE_FRAMES): number {
  return frames === 0 ? 0 : assertStackRoom(frames - 1) + 1
}

/** Adds one entry for a gap. It has the whole state, and so relies on nothing that came before. */
export function writeGap(recorder: Run, { afterId, id, missing }: Gap): void {
  const { history, transcript, newest } = recorder
  history.versions.closeArchive()
  const position = Math.max(0, history.positionOf(afterId))
  const head = transcript.emptyBranchAt(history.idAt(position))
  const branch: Branch = { head, history: new History(undefined), texts: [] }
  const entry = { id, time: timestamp(), ...gapOf(missing) }
  const noted = noteAction(recorder, head, entry.action)
  branch.texts.push(writeEntry(recorder, branch, entry, newest, noted))
  const { removed, lastId = 0 } = transcript.status
  recorder.rewrite(position, branch)
  // The gap counts as one action.
  transcript.setStatus({ removed, lastId: Math.max(lastId, id) })
}
