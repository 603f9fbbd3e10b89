import { BellOff, CircleX, TriangleAlert } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ProblemKind } from '../../../../core/query/findings.ts'
import type { Problem } from '../../../../core/query/problems.ts'
import { formatCount } from '../../../../core/text/units.ts'
import { useAppDispatch } from '../../store/hooks.ts'
import { ActionType } from '../../components/ActionType.tsx'
import { blameAsked } from '../../store/side-pane-slice.ts'
import { useSelection } from '../../store/view/hooks.ts'
import { entrySelected } from '../../store/view/view-slice.ts'
import { useProblems } from './use-problems.ts'
import './problems.css'

const SHOWN = 300

const kindNames: Record<ProblemKind, string> = {
  error: 'reducer errors',
  mutation: 'mutations',
  nan: 'NaNs',
  slow: 'slow reducers',
  'too-large': 'values that are too large',
  unserialisable: 'unserialisable values',
  'equal-copy': 'equal copies',
}

export function ProblemsPanel(): ReactNode {
  const { all, dismissed, setDismissed } = useProblems()
  return (
    <>
      {all.length === 0 ? (
        <p className="empty">
          {dismissed.length > 0
            ? 'No problems of the other kinds.'
            : 'No problems. Errors, mutations, NaNs and slow reducers would be listed here.'}
        </p>
      ) : (
        <ul className="problems" aria-label="Problems">
          {all.slice(0, SHOWN).map((problem) => (
            <ProblemItem
              key={`${problem.position} ${problem.title}`}
              problem={problem}
              onDismiss={() => setDismissed([...dismissed, problem.kind])}
            />
          ))}
          {all.length > SHOWN && (
            <li className="empty">
              “retrace problems” lists the other {formatCount(all.length - SHOWN)}.
            </li>
          )}
        </ul>
      )}
      {dismissed.length > 0 && (
        <div className="dismissed" role="group" aria-label="Dismissed for this app">
          <span className="muted">Dismissed for this app:</span>
          {dismissed.map((kind) => (
            <button
              key={kind}
              className="btn"
              onClick={() => setDismissed(dismissed.filter((it) => it !== kind))}
            >
              Bring back {kindNames[kind]}
            </button>
          ))}
        </div>
      )}
    </>
  )
}

function ProblemItem({ problem, onDismiss }: { problem: Problem; onDismiss(): void }): ReactNode {
  const dispatch = useAppDispatch()
  const { recording, position } = useSelection()
  const { kind, entry, since, title, remedy, parts } = problem
  const idOf = (it: Problem): number => recording.history.idAt(it.position)
  const select = (it: Problem): void => {
    dispatch(entrySelected(idOf(it)))
    if (it.path) dispatch(blameAsked({ path: it.path, id: idOf(it) }))
  }
  const dismissal = `Dismiss ${kindNames[kind]} for this app`
  return (
    <li>
      <button
        className="problem"
        aria-current={problem.position === position}
        onClick={() => select(problem)}
      >
        {kind === 'error' ? <CircleX size={15} className="danger" /> : <TriangleAlert size={15} />}
        <span className="problem-title">{title}</span>
        <span className="line mono">
          <span className="muted">
            {since !== undefined && 'found at '}#{idOf(problem)}
          </span>
          <ActionType type={String(entry?.action.type ?? 'the starting state')} />
          <Repeats problem={problem} />
        </span>
        <span className="muted">{remedy}</span>
      </button>
      <button
        className="flat icon dismiss"
        aria-label={dismissal}
        title={dismissal}
        onClick={onDismiss}
      >
        <BellOff size={14} />
      </button>
      {parts && (
        <details>
          <summary className="muted">{formatCount(parts.length)} places</summary>
          {parts.map((part, index) => (
            <button key={index} className="line" onClick={() => select(part)}>
              <span className="muted mono">#{idOf(part)}</span>
              <span className="clip" title={part.title}>
                {part.title}
              </span>
              <Repeats problem={part} />
            </button>
          ))}
        </details>
      )}
    </li>
  )
}

function Repeats({ problem: { count } }: { problem: Problem }): ReactNode {
  return count > 1 && <span className="tag">and {formatCount(count - 1)} more</span>
}
