import { messageOf } from '../../../../core/values/opaque.ts'
import type { AppThunk, RootState } from '../../store/root-reducer.ts'
import { client } from '../../store/connection/socket.ts'
import { messageShown } from '../../store/tasks/tasks-slice.ts'
import {
  selectCount,
  selectPastPosition,
  selectPosition,
  selectRecording,
  selectDisabledReason,
} from '../../store/view/selectors.ts'
import { entrySelected } from '../../store/view/view-slice.ts'
import { jumpEnded, jumpStarted, playingSet } from '../../store/travel-slice.ts'

/** Play waits no longer than this between two entries, at normal speed. */
const LONGEST_GAP_MS = 1000
/** Entries that are due within one frame are played as one jump. */
const FRAME_MS = 16

/** The position that the app shows or is jumping to. If it cannot jump, the selected position. */
export function selectPlayhead(state: RootState): number {
  if (selectDisabledReason(state, 'jump')) return selectPosition(state)
  return state.travel.target ?? selectPastPosition(state) ?? selectCount(state)
}

let nextJump: { session: string; id: number | null } | undefined
let sending: Promise<void> | undefined

/** One jump is under way at a time; of those that are asked for meanwhile, the last is sent. */
const sendJumps = (): AppThunk<Promise<void>> => async (dispatch) => {
  while (nextJump) {
    const { session, id } = nextJump
    nextJump = undefined
    try {
      await client.jump(session, id)
    } catch (error) {
      dispatch(playingSet(false))
      dispatch(messageShown({ text: `The jump failed: ${messageOf(error)}`, isError: true }))
    }
  }
  sending = undefined
  dispatch(jumpEnded())
}

function moveTo(wanted: number): AppThunk<Promise<void>> {
  return async (dispatch, getState) => {
    const state = getState()
    const history = selectRecording(state)?.history
    if (!history) return
    const position = Math.max(0, Math.min(wanted, history.entries.length))
    const id = position === history.entries.length ? null : history.idAt(position)
    dispatch(entrySelected(id))
    if (selectDisabledReason(state, 'jump')) return
    dispatch(jumpStarted(position))
    nextJump = { session: state.view.session!, id }
    await (sending ??= dispatch(sendJumps()))
  }
}

/** Selects a position and has the app show it. `Infinity` is the latest state. */
export function travelTo(position: number): AppThunk {
  return (dispatch) => {
    dispatch(playingSet(false))
    void dispatch(moveTo(position))
  }
}

export function step(by: number): AppThunk {
  return (dispatch, getState) => dispatch(travelTo(selectPlayhead(getState()) + by))
}

let lastPlay = 0

/** Plays from the playhead, or from the start if that is at the end. */
export const togglePlay = (): AppThunk<Promise<void>> => async (dispatch, getState) => {
  const play = ++lastPlay
  const isPlaying = (): boolean => play === lastPlay && getState().travel.playing
  dispatch(playingSet(!getState().travel.playing))
  if (!isPlaying()) return

  // The end is fixed now: an app that dispatches after each jump would move it on for ever.
  const end = selectCount(getState())
  let position = selectPlayhead(getState())
  if (position >= end) {
    position = 0
    await dispatch(moveTo(0))
  }
  let due = performance.now()
  while (isPlaying() && position < end) {
    const entries = selectRecording(getState())?.history.entries ?? []
    do {
      const gap = (entries[position]?.time ?? 0) - (entries[position - 1]?.time ?? -Infinity)
      due += Math.max(0, Math.min(gap, LONGEST_GAP_MS)) / getState().settings.speed
      position++
    } while (position < end && due < performance.now() + FRAME_MS)
    await new Promise((resolve) => setTimeout(resolve, due - performance.now()))
    if (isPlaying()) await dispatch(moveTo(position < end ? position : Infinity))
    // A slow app slows the play down rather than missing entries.
    due = Math.max(due, performance.now())
  }
  if (isPlaying()) dispatch(playingSet(false))
}
