import { createSelector } from '@reduxjs/toolkit'
import { type ReactNode, useEffect, useState } from 'react'
import type { RunSummary } from '../../../core/protocol.ts'
import { sizeInSlices } from '../../../core/query/sizes.ts'
import type { Recording } from '../../../core/recording/recording.ts'
import { formatBytes, plural } from '../../../core/text/units.ts'
import {
  selectCount,
  selectIsLive,
  selectRecording,
  selectSummary,
} from '../store/view/selectors.ts'
import { successorOf } from '../store/connection/run-follower.ts'
import { useAppSelector } from '../store/hooks.ts'
import type { RootState } from '../store/root-reducer.ts'

const MEASURE_MS = 1500
const FIRST_MEASURE_MS = 300
const BURST_MS = 4

function appStatusOf(shown: RunSummary | undefined, sessions: RunSummary[]): string {
  if (shown?.live) return 'Connected'
  if (shown && successorOf(shown, sessions)) return 'Connected in a new run'
  return sessions.some(({ live }) => live) ? 'Another app is connected' : 'No app connected'
}

const selectAppStatus = createSelector(
  [selectSummary, ({ connection }: RootState) => connection.sessions],
  appStatusOf,
)

export function StatusBar(): ReactNode {
  const isConnected = useAppSelector(({ connection }) => connection.connected)
  const isLive = useAppSelector(selectIsLive)
  const summary = useAppSelector(selectSummary)
  const recording = useAppSelector(selectRecording)
  const count = useAppSelector(selectCount)
  const appStatus = useAppSelector(selectAppStatus)
  return (
    <footer className="bar">
      <span className="line" role="status" aria-label="Connection">
        <i className={`dot ${isLive ? 'on' : ''}`} />
        {isConnected ? appStatus : 'Server not connected'}
      </span>
      {recording && <span>{plural(count, 'action')}</span>}
      {recording && <StateSize key={summary?.id} recording={recording} />}
      {summary && (
        <span className={`clip ${summary.saving === 'failed' ? 'danger' : ''}`}>
          {summary.saving === 'saved'
            ? `saved, ${formatBytes(summary.bytes)} on disk`
            : 'not saved'}
        </span>
      )}
      <span className="grow" />
      <span className="wide-only">
        <kbd>↑</kbd> <kbd>↓</kbd> select
      </span>
      <span className="wide-only">
        <kbd>Enter</kbd> jump
      </span>
      <span>
        <kbd>?</kbd> all keys
      </span>
    </footer>
  )
}

/** Measured now and then, so that a busy app does not pay for it in every frame. */
function StateSize({ recording }: { recording: Recording }): ReactNode {
  const [size, setSize] = useState<number>()
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout>
    const start = (): void => measure(sizeInSlices(recording.history.latest))
    const measure = (slices: Generator<void, number>): void => {
      const deadline = performance.now() + BURST_MS
      let step = slices.next()
      while (!step.done && performance.now() < deadline) step = slices.next()
      if (step.done) setSize(step.value)
      timer = step.done ? setTimeout(start, MEASURE_MS) : setTimeout(() => measure(slices))
    }
    timer = setTimeout(start, FIRST_MEASURE_MS)
    return () => clearTimeout(timer)
  }, [recording])
  return size !== undefined && <span>state {formatBytes(size)}</span>
}
