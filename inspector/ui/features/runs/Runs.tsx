import { ChevronDown, ChevronRight, Pin } from 'lucide-react'
import { type ReactNode, useMemo, useState } from 'react'
import { appsOf, type ListedRun, type Load } from '../../../../core/runs/loads.ts'
import { appName, collapseRuns, storeLabel } from '../../../../core/runs/names.ts'
import { formatBytes, plural } from '../../../../core/text/units.ts'
import { ClipStart } from '../../components/ClipStart.tsx'
import { chooseRun } from '../../store/connection/follow-server.ts'
import { client } from '../../store/connection/socket.ts'
import { dialogClosed } from '../../store/dialog-slice.ts'
import { useAppDispatch, useAppSelector } from '../../store/hooks.ts'
import { runTask } from '../../store/tasks/run-task.ts'
import { runOpened } from '../../store/view/view-slice.ts'
import { Button } from '../feedback/Button.tsx'
import { loadName, runName } from './run-name.ts'

const PAGE = 50

export function Runs(): ReactNode {
  const sessions = useAppSelector(({ connection }) => connection.sessions)
  const loads = useMemo(() => appsOf(sessions).flat(), [sessions])
  const [limit, setLimit] = useState(PAGE)
  if (loads.length === 0) return <p className="muted">No run has been recorded yet.</p>
  return (
    <>
      {loads.slice(0, limit).map((load) => (
        <LoadRuns key={load.id} load={load} />
      ))}
      {loads.length > limit && (
        <button className="btn" onClick={() => setLimit(limit + PAGE)}>
          Show older runs
        </button>
      )}
      <p className="muted">Old runs are deleted in time, unless they are pinned.</p>
    </>
  )
}

function LoadRuns({ load }: { load: Load }): ReactNode {
  const { shown, collapsed } = collapseRuns(load, PAGE)
  return (
    <div className="runs">
      <h3 className="load-name">
        <ClipStart text={appName(load)} /> <span>· {loadName(load)}</span>
      </h3>
      {shown.map((run) => (
        <Run key={run.id} run={run} load={load} />
      ))}
      {collapsed.map(({ role, title, runs }) => (
        <CollapsedRuns key={role} title={title} runs={runs} load={load} />
      ))}
    </div>
  )
}

function CollapsedRuns({
  title,
  runs,
  load,
}: {
  title: string
  runs: ListedRun[]
  load: Load
}): ReactNode {
  const [limit, setLimit] = useState(0)
  return (
    <>
      <button
        className="flat expander"
        aria-expanded={limit > 0}
        onClick={() => setLimit(limit > 0 ? 0 : PAGE)}
      >
        {limit > 0 ? <ChevronDown size={13} /> : <ChevronRight size={13} />} {title}
      </button>
      {runs.slice(0, limit).map((run) => (
        <Run key={run.id} run={run} load={load} />
      ))}
      {limit > 0 && runs.length > limit && (
        <button className="btn" onClick={() => setLimit(limit + PAGE)}>
          Show more
        </button>
      )}
    </>
  )
}

function Run({ run, load }: { run: ListedRun; load: Load }): ReactNode {
  const dispatch = useAppDispatch()
  const isShown = useAppSelector(({ view }) => view.session === run.id)
  const [isConfirming, setIsConfirming] = useState(false)
  const name = storeLabel(run, load)
  const update = (changes: { label?: string; pinned?: boolean }): unknown =>
    dispatch(runTask('The change', () => client.update(run.id, changes)))
  const remove = async (): Promise<void> => {
    await client.delete(run.id)
    if (isShown) dispatch(runOpened(null))
  }
  return (
    <div className="line" role="group" aria-label={`${name}, ${runName(run)}`}>
      <i className={`dot ${run.live ? 'on' : ''}`} />
      <span className="clip run-store" title={name}>
        {name}
      </span>
      <input
        className="field grow"
        aria-label="Name"
        placeholder="Name this run"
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
      <Button
        onClick={() => {
          dispatch(chooseRun(run.id))
          dispatch(dialogClosed())
        }}
      >
        Open
      </Button>
      <Button
        className={isConfirming ? 'btn danger' : 'btn'}
        disabledReason={run.live ? 'This run is still being recorded.' : undefined}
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
