import type { Action } from '../../core/history/entry.ts'
import type { AppEntry, AppHistory } from '../history/app-history.ts'
import { PastView } from '../history/past-view.ts'
import type { Mutation } from './mutation.ts'
import type { NotedAction } from './note-action.ts'
import type { DispatchedAction } from './transcript.ts'

export const PAYLOAD_CHANGED = 'its reducer changes its payload, which was too large to copy first'
const LONG_LIST = 100

/**
 * The action or, if the reducer has mutated it or the state that it holds, a copy of what it was
 * before. If too little of it was copied for that, its entry is marked, so that the reducer does not
 * get it again.
 */
export function asDispatched(
  run: { history: AppHistory; copiedObjects: number },
  entry: AppEntry,
  noted: NotedAction,
  mutation: Mutation | undefined,
): DispatchedAction {
  const { action, copied, isComplete } = noted
  const { versions, observer } = run.history
  const mutated = observer.observeIfMutated(copied)
  if (mutated.length > 0) run.copiedObjects = Infinity
  else if (!isComplete) entry.isSampled = true
  const isLost = !isComplete && !mutated.every(isLongList)
  if (isLost) {
    entry.incomplete = PAYLOAD_CHANGED
    entry.actionVersion = versions.version
  }
  const holdsMutation =
    !!mutation && (noted.pointsAt.length > 0 || copied.some((value) => mutation.copies.has(value)))
  const needsCopy = !isLost && (mutated.length > 0 || holdsMutation)
  const copy = (): Action => copyAt(entry.actionVersion, run.history, noted, mutation)
  return {
    action: needsCopy ? copy() : action,
    unsanitized: () => (needsCopy || copied.some(versions.isMutated) ? copy() : action),
  }
}

function copyAt(
  version: number,
  { versions }: AppHistory,
  noted: NotedAction,
  mutation: Mutation | undefined,
): Action {
  const own = new Set(noted.copied)
  const copies = mutation?.copies
  return new PastView(versions, version, {
    purpose: 'record',
    isIntact: (_, value) => !own.has(value) && !copies?.has(value),
    // Readers have those copies in the state before, so the action is written as a path to them.
    reuse: noted.mutated.length === 0 ? (value) => copies?.get(value) : undefined,
  }).of(noted.action) as Action
}

/** The list of a response's rows, which is copied whole. */
function isLongList(value: object): boolean {
  return Array.isArray(value) && value.length >= LONG_LIST
}
