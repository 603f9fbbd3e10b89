import type { Action, Held } from '../../core/history/entry.ts'
import type { SourceFinder } from '../../core/recording/source-finder.ts'
import type { Path } from '../../core/values/path.ts'
import { MOST_HELD } from '../../core/values/reference.ts'
import { LEAST_SPLICED } from '../../core/values/spliced.ts'
import type { AppHistory } from '../history/app-history.ts'
import type { Audit, Unaudited } from '../history/audit.ts'
import type { ObjectVersions } from '../history/object-versions.ts'
import type { FindSpliced } from '../history/observer.ts'
import { searchFromTop } from './top-places.ts'
import type { RecordingHead } from './transcript.ts'

export interface NotedAction {
  action: Action
  /** The version at which the action is as it was dispatched. */
  version: number
  /** The walk that copied it. */
  walk: number
  /** The action's own objects, which the reducer may mutate as well. */
  copied: object[]
  /** The objects of the state that the action holds, which its reducer is likeliest to mutate. */
  pointsAt: object[]
  /** In a rerun: others that were intact before the reducer ran, and that it mutated last time. */
  suspects?: object[]
  held: Held[] | undefined
  /** What had been mutated among them by the time of the dispatch. */
  mutated: object[]
  unaudited: Unaudited | undefined
  /** Something else in the state may have been mutated, so the audit cannot wait. */
  mustAudit: boolean
  /** False if the action is so large that the rest of it is observed after the reducer has run. */
  isComplete: boolean
}

type Locate = (value: object) => Path | undefined

const NOTHING_HELD = { mutated: [] as object[], unaudited: undefined }

/** Call before the reducer runs, as that may mutate the action or the state that it holds. */
export function noteAction(
  parts: { history: AppHistory; audit: Audit; copiedObjects: number },
  head: RecordingHead,
  action: Action,
  limit = parts.copiedObjects,
): NotedAction {
  const { versions, observer } = parts.history
  versions.archive.recall(head.version)
  const isBehind = versions.mutations.last > head.version
  let locate: Locate | undefined
  let sources: SourceFinder | undefined
  let held: Held[] | undefined
  const pointsAt: object[] = []
  const isInState = (value: object): boolean => {
    locate ??= locatorOf(head, versions)
    const path = locate(value)
    if (!path) return false
    if (pointsAt.push(value) <= MOST_HELD) (held ??= []).push({ value, path })
    return true
  }
  const findSpliced: FindSpliced = (container, contents) => {
    if (contents.values.length < LEAST_SPLICED) return undefined
    sources ??= head.writer.sourceFinder(head.sent)
    const spliced = sources.spliceContainer(container, contents)
    // Only the first need a path.
    for (const value of spliced?.kept ?? [])
      if (pointsAt.length < MOST_HELD) isInState(value)
      else pointsAt.push(value)
    return spliced
  }
  const walked = observer.observe(action, isInState, findSpliced, limit)
  const { copied, hasChanged, isComplete, walk } = walked
  const { mutated, unaudited } =
    pointsAt.length > 0 ? parts.audit.beforeAction(pointsAt, head.version) : NOTHING_HELD
  if (mutated.length > 0) observer.observeMutated(new Set(mutated))
  // Not all that a sanitizer leaves out can be located, so any object may be part of the state.
  const mustAudit = isBehind || (hasChanged && head.sent !== head.state)
  const { version } = versions
  return {
    action,
    version,
    walk,
    copied,
    pointsAt,
    held,
    mutated,
    unaudited,
    mustAudit,
    isComplete,
  }
}

/** Finds objects in the app's state. The writer knows only those that readers have too. */
function locatorOf(
  { writer, sent, state, version }: RecordingHead,
  versions: ObjectVersions,
): Locate {
  const locate = writer.locator(sent)
  if (sent === state) return locate
  const search = searchFromTop(state, (value) => versions.contentsAt(value, version))
  return (value) => locate(value) ?? search(value)
}
