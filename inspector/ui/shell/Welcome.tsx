import type { ReactNode } from 'react'
import { chooseFile } from '../features/operations/files.ts'
import { selectWatched } from '../store/view/selectors.ts'
import { runOpened } from '../store/view/view-slice.ts'
import { ServerBanners } from './Banners.tsx'
import { useAppDispatch, useAppSelector } from '../store/hooks.ts'
import { Setup } from './Setup.tsx'

/** What the window shows while it has no recording. */
export function Welcome(): ReactNode {
  const dispatch = useAppDispatch()
  const progress = useAppSelector((state) => {
    const share = selectWatched(state)?.progress
    // In tenths, since painting the bar in every frame would slow down the reading.
    return share && Math.floor(share * 10) / 10
  })
  const error = useAppSelector((state) => selectWatched(state)?.error)
  const isOpening = progress !== undefined && !error
  return (
    <>
      <ServerBanners />
      {isOpening ? (
        <div className="welcome">
          <h2>Opening the run…</h2>
          <p className="line">
            <progress className="grow" aria-label="Opening" value={progress} />
            <button className="btn" onClick={() => dispatch(runOpened(null))}>
              Cancel
            </button>
          </p>
        </div>
      ) : (
        <div className="welcome">
          {error && (
            <p role="alert" className="danger">
              {error}
            </p>
          )}
          <h2>Waiting for an app</h2>
          <p className="muted">
            Install <code>redux-retrace</code> in your project and paste one of these. Your app
            shows up here as it starts.
          </p>
          <Setup />
          <p className="muted">
            Have a recording or a Redux DevTools file? Drop it here, or{' '}
            <button className="link" onClick={() => dispatch(chooseFile())}>
              choose it
            </button>
            .
          </p>
        </div>
      )}
    </>
  )
}
