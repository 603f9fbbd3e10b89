import type { AppThunk, RootState } from '../root-reducer.ts'
import { selectPastPosition } from '../view/selectors.ts'
import { runOpened } from '../view/view-slice.ts'
import { clientChanged, connectionFailed } from './connection-slice.ts'
import { RunFollower } from './run-follower.ts'
import { client, keepConnected } from './socket.ts'

/** Stores the run that the window opened by itself. After a reload, the address cannot tell who did. */
const FOLLOWED_KEY = 'retrace.followed'

/** Tells the store what the client has read: once an animation frame, however many records came. */
export const followServer = (): AppThunk => (dispatch, getState) => {
  const follower = new RunFollower(sessionStorage.getItem(FOLLOWED_KEY))
  let isWaiting = false

  const publish = (): void => {
    isWaiting = false
    const { connected, sessions, notice, linkNotices } = client
    dispatch(clientChanged({ connected, sessions, notice, linkNotices }))
    if (!connected) return

    const next = follower.next(sessions, getState().view.session, isInUse(getState()))
    if (next === undefined) return
    sessionStorage.setItem(FOLLOWED_KEY, next)
    dispatch(runOpened(next))
  }

  client.subscribe(() => {
    if (!isWaiting) requestAnimationFrame(publish)
    isWaiting = true
  })
  keepConnected((failure) => dispatch(connectionFailed(failure)))
}

/** Shows a run that the person chose, and makes its store the default for commands too. */
export const chooseRun =
  (id: string): AppThunk =>
  (dispatch) => {
    sessionStorage.removeItem(FOLLOWED_KEY)
    dispatch(runOpened(id))
    // If the server is gone, a banner says so, and the choice holds for this window alone.
    client.choose(id).catch(() => {})
  }

/** Whether the person is looking at an entry, or has moved a connected app to one. */
function isInUse(state: RootState): boolean {
  return state.view.entry !== null || selectPastPosition(state) !== undefined
}
