import type { SessionSummary } from '../../../core/protocol.ts'
import type { AppThunk } from '../app/root-reducer.ts'
import { sessionOpened } from '../view/view-slice.ts'
import { clientChanged, connectionFailed } from './connection-slice.ts'
import { client, keepConnected } from './socket.ts'

/** Tells the store what the client has read: once an animation frame, however many records came. */
export const followServer = (): AppThunk => (dispatch, getState) => {
  let isWaiting = false
  /** The run that is shown, if this window has seen its app connected. */
  let wasLive: string | undefined
  /** The run that was opened for want of a connected app. Null until the first list has come. */
  let standIn: string | undefined | null = null

  const publish = (): void => {
    isWaiting = false
    const { connected, sessions, notice } = client
    dispatch(clientChanged({ connected, sessions, notice }))

    const { session, entry } = getState().view
    const shown = sessions.find(({ id }) => id === session)
    if (shown?.live) wasLive = shown.id
    // A reloaded app is followed into its new run, unless the user is looking at an entry.
    const isFollowing = shown && shown.id === wasLive && entry === null
    const isFree = session === null || (session === standIn && entry === null)
    let next = isFollowing
      ? successorOf(shown, sessions)
      : isFree && sessions.find(({ live }) => live)
    if (connected && standIn === null) {
      standIn = session === null && !next ? sessions[0]?.id : undefined
      if (standIn) next = sessions[0]
    }
    if (next) dispatch(sessionOpened(next.id))
  }

  client.subscribe(() => {
    if (!isWaiting) requestAnimationFrame(publish)
    isWaiting = true
  })
  keepConnected((failure) => dispatch(connectionFailed(failure)))
}

/** The connected run that took the place of one that ended. */
export function successorOf(
  run: SessionSummary,
  sessions: SessionSummary[],
): SessionSummary | undefined {
  if (run.live || run.imported) return undefined
  return sessions.find(({ app, live, started }) => live && app === run.app && started > run.started)
}
