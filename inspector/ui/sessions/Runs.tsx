import { Pin } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import type { SessionSummary } from '../../../core/protocol.ts'
import { formatBytes, plural } from '../../../core/text/units.ts'
import { dialogClosed } from '../app/dialog-slice.ts'
import { useAppDispatch, useAppSelector } from '../app/hooks.ts'
import { Button } from '../components/Button.tsx'
import { client } from '../connection/socket.ts'
import { runTask } from '../tasks/run-task.ts'
import { sessionOpened } from '../view/view-slice.ts'
import { byApp, runName } from './run-name.ts'

const PAGE = 100

export function Runs(): ReactNode {
  const sessions = useAppSelector(({ connection }) => connection.sessions)
  const [limit, setLimit] = useState(PAGE)
  if (sessions.length === 0) return <p className="muted">No run has been recorded yet.</p>
  return (
    <>
      {byApp(sessions.slice(0, limit)).map(([app, runs]) => (
        <div key={app} className="runs">
          <h3 className="caption clip">{app}</h3>
          {runs.map((run) => (
            <Run key={run.id} run={run} />
          ))}
        </div>
      ))}
      {sessions.length > limit && (
        <button className="btn" onClick={() => setLimit(limit + PAGE)}>
          Show older runs
        </button>
      )}
      <p className="muted">Old runs are deleted in time, unless they are pinned.</p>
    </>
  )
}

function Run({ run }: { run: SessionSummary }): ReactNode {
  const dispatch = useAppDispatch()
  const isShown = useAppSelector(({ view }) => view.session === run.id)
  const [isConfirming, setIsConfirming] = useState(false)
  const update = (changes: { label?: string; pinned?: boolean }): unknown =>
    dispatch(runTask('The change', () => client.update(run.id, changes)))
  const remove = async (): Promise<void> => {
    await client.delete(run.id)
    if (isShown) dispatch(sessionOpened(null))
  }
  return (
    <div className="line" role="group" aria-label={runName(run)}>
      <i className={`dot ${run.live ? 'on' : ''}`} />
      <input
        className="field grow"
        aria-label="Name"
        placeholder={runName({ ...run, label: undefined })}
        defaultValue={run.label}
        onBlur={({ target }) =>
          target.value !== (run.label ?? '') && update({ label: target.value })
        }
        onKeyDown={({ key, currentTarget }) =>
          key === 'Enter' && update({ label: currentTarget.value })
        }
      />
      <span className="muted run-size">
        {plural(run.actions, 'action')}, {formatBytes(run.bytes)}
      </span>
      <button
        className="flat icon"
        aria-label="Pin"
        title="Pin"
        aria-pressed={run.pinned}
        onClick={() => update({ pinned: !run.pinned })}
      >
        <Pin size={14} fill={run.pinned ? 'currentColor' : 'none'} />
      </button>
      <Button onClick={() => [dispatch(sessionOpened(run.id)), dispatch(dialogClosed())]}>
        Open
      </Button>
      <Button
        className={isConfirming ? 'btn danger' : 'btn'}
        off={run.live ? 'This run is still being recorded.' : undefined}
        onBlur={() => setIsConfirming(false)}
        onClick={() =>
          isConfirming ? dispatch(runTask('Deleting', remove)) : setIsConfirming(true)
        }
      >
        {isConfirming ? 'Delete for good' : 'Delete'}
      </Button>
    </div>
  )
}
