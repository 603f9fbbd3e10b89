import { reloadApp } from '../../../../core/client/reload.ts'
import type { Replayed, RunSummary } from '../../../../core/protocol.ts'
import { isNamesake } from '../../../../core/runs/default-run.ts'
import { previousRun } from '../../../../core/runs/previous-run.ts'
import { describeReplayed } from '../../../../core/text/replayed.ts'
import { successorOf } from '../../store/connection/run-follower.ts'
import { client } from '../../store/connection/socket.ts'
import { replayEnded } from '../../store/replay-slice.ts'
import type { AppThunk, RootState } from '../../store/root-reducer.ts'
import { runTask } from '../../store/tasks/run-task.ts'
import { messageShown } from '../../store/tasks/tasks-slice.ts'
import { selectIsLive, selectRecording, selectSummary } from '../../store/view/selectors.ts'
import { entrySelected, runOpened, tabChosen } from '../../store/view/view-slice.ts'
import { fetchRecording } from './files.ts'
import { sendCommand } from './commands.ts'

/** Where no input tells, what an app dispatches this soon is taken for its start-up. */
const START_UP_MS = 3000

/** The run before the reload, while its actions have not been replayed in the run that is shown. */
export function selectPreviousRun(state: RootState): RunSummary | undefined {
  const run = selectSummary(state)
  const recording = selectRecording(state)
  const canReplay = recording?.header.can.includes('replay') && !recording.status.disabled?.replay
  if (!run || !canReplay || !selectIsLive(state)) return undefined
  const { replayedFrom, persisted } = recording!.status
  return replayedFrom === undefined && !persisted
    ? previousRun(run, state.connection.sessions)
    : undefined
}

/** The connected run that has taken the place of the one that is shown. */
export function selectSuccessor(state: RootState): RunSummary | undefined {
  const run = selectSummary(state)
  const next = run && successorOf(run, state.connection.sessions)
  const canReplay = selectRecording(state)?.header.can.includes('replay')
  return next && canReplay && isNamesake(run, next) ? next : undefined
}

/** Replays what the person has done: in this run or, if the page has just reloaded, in the last. */
export const replay = (): AppThunk<Promise<void>> => async (dispatch, getState) => {
  const state = getState()
  const session = state.view.session!
  const successor = selectSuccessor(state)
  if (successor) return dispatch(replayInSuccessor(successor.id))
  const previous = selectPreviousRun(state)
  const { header, history, status } = selectRecording(state)!
  const isYoung = (history.entries.at(-1)?.time ?? 0) - header.started < START_UP_MS
  const hasOnlyStartedUp = !status.used && (previous?.used || isYoung)
  if (previous && hasOnlyStartedUp && previous.actions > history.entries.length)
    return void (await dispatch(replayFrom(previous.id, session)))

  const sent = await dispatch(sendCommand({ type: 'replay' }))
  if (sent.ok) dispatch(report(sent.result as Replayed, session))
}

/** Runs the actions of one run in the app of another, and goes there. */
export function replayFrom(
  source: string,
  target: string,
): AppThunk<Promise<Replayed | undefined>> {
  return async (dispatch) => {
    const from = await dispatch(
      runTask('The replay', async ({ signal }) => (await fetchRecording(source, signal)).text()),
    )
    if (!from) return undefined
    const sent = await dispatch(sendCommand({ type: 'replay', from }, target))
    if (!sent.ok) return undefined
    dispatch(runOpened(target))
    dispatch(report(sent.result as Replayed, target))
    return sent.result as Replayed
  }
}

/** Replays the run that is shown in the one that took its place, and shows the first difference. */
export function replayInSuccessor(target: string): AppThunk<Promise<void>> {
  return async (dispatch, getState) => {
    const replayed = await dispatch(replayFrom(getState().view.session!, target))
    const first = replayed?.arising[0]
    if (first === undefined) return
    dispatch(entrySelected(first))
    dispatch(tabChosen('diff'))
  }
}

/** Reloads the page and replays there, for when a hot update left the store its old reducer. */
export const replayAfterReload = (): AppThunk<Promise<void>> => async (dispatch, getState) => {
  const session = getState().view.session!
  const target = await dispatch(runTask('The reload', () => reloadApp(client, session)))
  if (!target) return
  await dispatch(replayFrom(session, target))
  // The store is new, so its reducer is today's.
  dispatch(replayEnded({ session: target, mayBeStale: false }))
}

function report(replayed: Replayed, session: string): AppThunk {
  return (dispatch) => {
    const { changed, notRun, uncompared, startsAfter, awaited, mayBeStale } = replayed
    const stays = notRun?.length > 0 || !!(uncompared ?? startsAfter ?? awaited)
    dispatch(messageShown({ text: describeReplayed(replayed), stays }))
    dispatch(replayEnded({ session, mayBeStale: !!mayBeStale && changed.length === 0 }))
  }
}
