import { type ReactNode, useEffect, useMemo, useState } from 'react'
import type { History } from '../../../../core/history/history.ts'
import type { RunSummary } from '../../../../core/protocol.ts'
import { describeDivergence, findDivergence } from '../../../../core/query/divergence.ts'
import { describeNoDifference, findUnrecorded } from '../../../../core/query/unrecorded.ts'
import { isNamesake } from '../../../../core/runs/default-run.ts'
import { rankBy } from '../../../../core/runs/lists.ts'
import { type ListedRun, loadsOf } from '../../../../core/runs/loads.ts'
import { client } from '../../store/connection/socket.ts'
import { useAppSelector } from '../../store/hooks.ts'
import { useRecording } from '../../store/view/hooks.ts'
import { selectSummary } from '../../store/view/selectors.ts'
import { DiffTree } from '../tree/DiffTree.tsx'
import { runName } from './run-name.ts'

export function CompareRuns(): ReactNode {
  const shown = useAppSelector(selectSummary)
  const sessions = useAppSelector(({ connection }) => connection.sessions)
  const others = useMemo(() => runsToCompare(sessions, shown), [sessions, shown])
  const [chosen, setChosen] = useState(others[0]?.id)
  const watched = (): ReturnType<typeof client.watched> => client.watched(chosen ?? '')
  const other = useAppSelector(() => (watched()?.loaded ? watched()?.recording : undefined))
  const error = useAppSelector(() => watched()?.error)
  useEffect(() => {
    if (!chosen) return
    client.watch(chosen)
    return () => client.unwatch(chosen)
  }, [chosen])

  if (!chosen)
    return <p className="muted">There is no other run. Reload the app, or import a file.</p>
  return (
    <>
      <label className="line">
        With
        <select
          className="field grow"
          value={chosen}
          onChange={({ target }) => setChosen(target.value)}
        >
          {others.map((run) => (
            <option key={run.id} value={run.id}>
              {run.app.slice(0, 60)} · {runName(run)}
            </option>
          ))}
        </select>
      </label>
      {other ? (
        <Divergence key={chosen} other={other.history} />
      ) : (
        <p className="muted">{error ?? 'Opening…'}</p>
      )}
    </>
  )
}

/** The other runs: first those of the same store, and last those that a list collapses. */
function runsToCompare(sessions: RunSummary[], shown: RunSummary | undefined): ListedRun[] {
  const runs = loadsOf(sessions).flatMap((load) => load.runs)
  return rankBy(
    runs.filter(({ id }) => id !== shown?.id),
    (run) => [
      run.role !== 'twin',
      !!shown && isNamesake(run, shown) && run.place?.ordinal === shown.place?.ordinal,
      run.app === shown?.app,
      run.role === 'own',
    ],
  )
}

function Divergence({ other }: { other: History }): ReactNode {
  const { history } = useRecording()
  const [start, setStart] = useState(0)
  const found = useMemo(() => findDivergence(history, other, start), [history, other, start])
  const unrecorded = useMemo(() => (found ? undefined : findUnrecorded(history)), [found, history])
  if (!found)
    return <p>{start === 0 ? describeNoDifference(unrecorded) : 'They differ no further.'}</p>
  return (
    <>
      <div className="line">
        <p className="grow">{describeDivergence(found, history, other)}</p>
        <button className="btn" onClick={() => setStart(found.position + 1)}>
          Next difference
        </button>
      </div>
      <p className="muted">The state there, from this run to the other:</p>
      <div className="column boxed compared">
        <DiffTree
          before={history.stateAt(found.position)}
          after={other.stateAt(found.position)}
          isDetached
        />
      </div>
    </>
  )
}
