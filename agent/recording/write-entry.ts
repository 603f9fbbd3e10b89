// How one action and its result get into both the app's history and the transcript.

import type { Entry, Held } from '../../core/history/entry.ts'
import { History } from '../../core/history/history.ts'
import { type ExactPatch, exactPatch } from '../../core/patch/make-patch.ts'
import { isSameList } from '../../core/values/contents.ts'
import { MOST_HELD } from '../../core/values/reference.ts'
import type { Written } from '../../core/recording/written.ts'
import type { AppEntry, AppHistory } from '../history/app-history.ts'
import type { Audit } from '../history/audit.ts'
import { asDispatched } from './as-dispatched.ts'
import { type Mutation, takeMutation } from './mutation.ts'
import type { NotedAction } from './note-action.ts'
import type { RecordingHead, Transcript } from './transcript.ts'

export interface RecorderParts {
  history: AppHistory
  transcript: Transcript
  audit: Audit
  allowsMutation: boolean
  maxAge: number
  copiedObjects: number
}

/** Entries that are made aside, and replace a part of the history once they are all there. */
export interface Branch {
  head: RecordingHead
  history: History<AppEntry>
  texts: string[]
}

interface AuditedAction {
  mutation: Mutation | undefined
  /** The last entry after which all was intact, unless the mutation is surely this one's. */
  since: number | undefined
  /** Whether the whole state was looked at. */
  isComplete: boolean
  /** Whether the action may have held the mutation by the time of its dispatch, unseen. */
  mayPrecede: boolean
}

const NONE: object[] = []
const ENTRY_BYTES = 500
export const BYTES_PER_HELD = 250
export const BYTES_PER_CHARACTER = 2

export function startBranch(parts: RecorderParts, state: unknown, id: number): Branch {
  const { history, transcript } = parts
  // The branch may yet be dropped, and so must not have anything of the latest state forgotten.
  history.pin(history.latest)
  return { head: transcript.branchAt(state, id), history: new History(state), texts: [] }
}

/**
 * Completes an entry in place, appends it to `history` and moves `head` on. Gives its text.
 * `repeats` is for a replay: the old entry, if this one led from and to the very same states.
 */
export function writeEntry(
  parts: RecorderParts,
  { head, history }: Omit<Branch, 'texts'>,
  plainEntry: Entry,
  state: unknown,
  noted: NotedAction,
  repeats?: AppEntry,
): string {
  const { transcript } = parts
  const { versions, observer } = parts.history
  const entry = plainEntry as AppEntry

  // First the audit, so that the patch also has what was changed in place.
  const { mutation, since, isComplete, mayPrecede } = auditAction(parts, head, state, noted)
  if (mutation && since !== undefined)
    parts.history.markUncertain(since, history.entries.length + 1, history)
  if (mutation || entry.mutatedPaths) {
    entry.mutatedPaths = mutation?.paths.length
    entry.bringsMutation = noted.mutated.length > 0
  }
  if (mutation?.paths.length && !parts.allowsMutation)
    entry.warnings = mutation.paths.map((path) => ({ kind: 'mutation', path, since }))

  // Then the transcript. Its states are other objects than the app's if a sanitizer is set.
  const wasSentAsItIs = head.sent === head.state
  entry.actionVersion = noted.version
  if (noted.unaudited || entry.unaudited) entry.unaudited = noted.unaudited
  if (noted.held) entry.held = allHeld(noted.held, entry.held)
  const { count } = versions
  entry.lastSerial = repeats?.lastSerial ?? count
  const dispatched = asDispatched(parts, entry, noted, mayPrecede ? undefined : mutation)
  const written = transcript.write(head, entry, dispatched, state, !!mutation)
  if (entry.skipped) entry.hasChange = !!(written.patch ?? entry.selectors)
  const isObserved = (value: object): boolean =>
    written.isReference(value) || !!written.slotInTree(value)
  if (!noted.isComplete) observer.observeRest(entry.action, isObserved, written)

  // Then the app's history. It shares the transcript's patch if that is between the app's own states.
  const canSharePatch = wasSentAsItIs && head.sent === state
  let appPatch: ExactPatch | undefined
  if (repeats) {
    entry.patch = repeats.patch
    entry.weight = repeats.weight
  } else {
    const isKnown = (value: object): boolean => !!versions.lookUp(value)
    const recorded = (value: object) => versions.contentsAt(value, head.version)
    appPatch = canSharePatch ? written.exact : exactPatch(head.state, state, { isKnown, recorded })
    const isWatched = (value: object): boolean =>
      canSharePatch
        ? observer.isCopiedSince(noted.walk, value) || isObserved(value)
        : isKnown(value)
    parts.history.observe(appPatch, isWatched, canSharePatch ? written : undefined)
    written.spliced?.forEach(({ contents }) => versions.scales.addSpliced(contents))
    entry.patch = appPatch.patch
    entry.weight = ENTRY_BYTES + written.text.length * BYTES_PER_CHARACTER + written.omitted
    if (entry.held) entry.weight += entry.held.length * BYTES_PER_HELD
    for (const { weight } of entry.paused ?? []) entry.weight += weight
  }
  // These may hold containers of the state, which their text only refers to.
  if (entry.error !== undefined || entry.selectors || entry.oldResult)
    written.references?.forEach((value) => parts.history.pin(value))
  if (!canSharePatch) observer.observeChange(written.exact, isObserved)

  entry.version = repeats?.version ?? versions.version
  // A patch can rebuild a state only from the very objects of the one before, at the same version.
  if (!repeats && (head.isDetached || versions.mutations.last > head.version)) {
    entry.patch = { op: 'set', value: state }
    parts.history.pin(state)
  }
  parts.history.add(entry, state, history)
  if (appPatch) parts.history.forgetReplaced(appPatch)
  // The history releases trees by its own states, which have no object of a branch or a sanitizer.
  const isOwn = history === parts.history && !transcript.privacy.copiesState
  if (!isOwn) versions.notes.unpackTreesAfter(count)
  if (isOwn && canSharePatch && mayArchive(parts, written))
    parts.history.archiveLatest(written.exact, entry.action)
  head.state = state
  head.id = entry.id
  head.version = versions.version
  head.isDetached = !!repeats
  if (isComplete) head.intactId = entry.id
  return written.text
}

function auditAction(
  parts: RecorderParts,
  head: RecordingHead,
  state: unknown,
  noted: NotedAction,
): AuditedAction {
  const { audit } = parts
  const wasIntact = head.intactId === head.id
  const since = head.intactId
  // An object of the action that could not be located may yet be in the state.
  const mustAudit =
    noted.mustAudit ||
    (head.sent !== head.state && noted.copied.some(parts.history.versions.isMutated))
  const { mutated, isComplete } = audit.afterAction(head, mustAudit)
  let near = isComplete && wasIntact ? NONE : audit.mutatedNear(noted.pointsAt, head.version)
  if (noted.suspects) near = near.concat(audit.mutatedNear(noted.suspects, head.version))
  const departing = isComplete ? NONE : audit.departures.mutatedIn(head, state)
  if (mutated.length + noted.mutated.length + near.length + departing.length === 0)
    return { mutation: undefined, since: undefined, isComplete, mayPrecede: false }
  const mutation = takeMutation(parts, head, mutated.concat(noted.mutated, near, departing))
  // What is near was also audited just before the reducer ran.
  const isReducers =
    !noted.mustAudit &&
    noted.mutated.length === 0 &&
    !!mutation?.objects.every((value) => near.includes(value))
  const mayPrecede = !!noted.unaudited && !isReducers
  return { mutation, since: wasIntact || isReducers ? undefined : since, isComplete, mayPrecede }
}

/** Where an object is after a skip, it need no longer be once that is undone. */
function allHeld(now: Held[], earlier: Held[] = []): Held[] {
  const isNew = ({ value, path }: Held): boolean =>
    !earlier.some((it) => it.value === value && isSameList(it.path, path))
  return earlier.concat(now.filter(isNew)).slice(0, 2 * MOST_HELD)
}

function mayArchive({ history, audit, maxAge }: RecorderParts, written: Written): boolean {
  // The audit would soon recall the notes, and so would the release of a tree.
  if (audit.isUnderWay || audit.departures.looksBack || written.trees) return false
  // With `maxAge`, Revert can ask for a state that is folded, and whose archive is gone.
  return written.isExclusive && !history.versions.hasExtras && maxAge === Infinity
}
