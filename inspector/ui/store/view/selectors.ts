import { createSelector, lruMemoize } from '@reduxjs/toolkit'
import type { WatchedRun } from '../../../../core/client/client.ts'
import type { Entry } from '../../../../core/history/entry.ts'
import type { RunSummary } from '../../../../core/protocol.ts'
import type { Recording } from '../../../../core/recording/recording.ts'
import type { Operation } from '../../../../core/recording/records.ts'
import { client } from '../connection/socket.ts'
import type { RootState } from '../root-reducer.ts'
import { examplePosition, examplesAt } from './examples.ts'

// Recordings grow in place, outside the store. Each frame in which they did makes a new root
// state, so these selectors run again. A component that selects a number or a memoised object
// renders only when that changes.

/** The default would keep a result for every position and count that it has ever seen. */
const KEEP_LAST = { memoize: lruMemoize, argsMemoize: lruMemoize }

/** What the client has of the run that is shown: its recording so far, its progress, its error. */
export const selectWatched = ({ view }: RootState): WatchedRun | undefined =>
  view.session === null ? undefined : client.watched(view.session)

export const selectSummary = ({ view, connection }: RootState): RunSummary | undefined =>
  connection.sessions.find(({ id }) => id === view.session)

/** The run that is shown, once it has loaded, or as much of it as could be read. */
export function selectRecording(state: RootState): Recording | undefined {
  const watched = selectWatched(state)
  return watched?.loaded || watched?.error ? watched.recording : undefined
}

export const selectStatus = (state: RootState): Recording['status'] | undefined =>
  selectRecording(state)?.status

export const selectCount = (state: RootState): number =>
  selectRecording(state)?.history.entries.length ?? 0

/** Changes with every change to the history but an append. */
const selectRevision = (state: RootState): number => selectRecording(state)?.history.revision ?? 0

export const selectIsLive = (state: RootState): boolean =>
  state.connection.connected && !!selectSummary(state)?.live

export const selectCan = (state: RootState, operation: Operation): boolean =>
  !!selectRecording(state)?.header.can.includes(operation)

export const NO_APP_BEHIND_FILE = 'This is a file, with no app behind it.'

export function selectNoAppReason(state: RootState): string | undefined {
  if (!state.connection.connected) return 'The Retrace server is not connected.'
  if (selectSummary(state)?.imported) return NO_APP_BEHIND_FILE
  return selectIsLive(state) ? undefined : 'The app is not connected.'
}

/** Why the app cannot be asked to do that now; undefined if it can. */
export function selectDisabledReason(state: RootState, operation: Operation): string | undefined {
  const unsupported = selectCan(state, operation) ? undefined : 'This app does not support it.'
  const disabled = selectStatus(state)?.disabled?.[operation]
  return selectNoAppReason(state) ?? unsupported ?? disabled
}

/** Makes a selector for the position of an id: -1 for null, or one that the history lacks. */
function positionSelector(selectId: (state: RootState) => number | null) {
  return createSelector(
    [selectRecording, selectId, selectRevision, selectCount],
    (recording, id) => (recording && id !== null ? recording.history.positionOf(id) : -1),
    KEEP_LAST,
  )
}

const selectCursorPosition = positionSelector((state) =>
  selectIsLive(state) ? (selectStatus(state)?.cursor ?? null) : null,
)
const selectEntryPosition = positionSelector(({ view }) => view.entry)
const selectFromPosition = positionSelector(({ view }) => view.from)

/** The position whose state the app shows, while that lies in the past. */
export function selectPastPosition(state: RootState): number | undefined {
  const position = selectCursorPosition(state)
  return position < 0 ? undefined : position
}

export function selectPosition(state: RootState): number {
  const position = selectEntryPosition(state)
  return position < 0 ? (selectPastPosition(state) ?? selectCount(state)) : position
}

export interface Selection {
  recording: Recording
  position: number
  id: number
  /** Undefined at the starting state. */
  entry: Entry | undefined
  /** The positions at both ends of a range, in order. */
  range: { start: number; end: number } | undefined
}

/** The same object until the selection changes, or the history changes under it. */
export const selectSelection = createSelector(
  [selectRecording, selectPosition, selectFromPosition, selectRevision],
  (recording, position, from): Selection | undefined =>
    recording && {
      recording,
      position,
      id: recording.history.idAt(position),
      entry: recording.history.entries[position - 1],
      range:
        from < 0 || from === position
          ? undefined
          : { start: Math.min(from, position), end: Math.max(from, position) },
    },
  KEEP_LAST,
)

function selectExamplePosition(state: RootState): number {
  const recording = selectRecording(state)
  return recording ? examplePosition(recording.history) : 0
}

export const selectExamples = createSelector(
  [selectRecording, selectExamplePosition, selectRevision],
  (recording, position) => recording && examplesAt(recording.history, position),
  KEEP_LAST,
)

/** The entries of the range, or the one that is selected. */
export function selectedEntries({ recording, position, range }: Selection): Entry[] {
  const { start, end } = range ?? { start: position, end: position }
  return recording.history.entries.slice(Math.max(0, start - 1), end)
}
