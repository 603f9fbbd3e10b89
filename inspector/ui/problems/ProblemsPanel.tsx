import { CircleX, TriangleAlert } from 'lucide-react'
import type { ReactNode } from 'react'
import { formatCount } from '../../../core/text/units.ts'
import { useAppDispatch } from '../app/hooks.ts'
import { ActionType } from '../components/ActionType.tsx'
import { useSelection } from '../view/hooks.ts'
import { entrySelected } from '../view/view-slice.ts'
import { blameAsked } from '../watch/watch-slice.ts'
import { useProblems } from './use-problems.ts'
import './problems.css'

const SHOWN = 300

export function ProblemsPanel(): ReactNode {
  const dispatch = useAppDispatch()
  const { all } = useProblems()
  const selection = useSelection()
  if (all.length === 0)
    return (
      <p className="empty">
        No problems. Errors, mutations, NaNs and slow reducers would be listed here.
      </p>
    )
  return (
    <ul className="problems" aria-label="Problems">
      {all.slice(0, SHOWN).map(({ kind, entry, position, path, title, remedy, repeats }, index) => (
        <li key={index}>
          <button
            aria-current={position === selection.position}
            onClick={() => {
              dispatch(entrySelected(entry?.id ?? 0))
              if (path) dispatch(blameAsked({ path, id: entry?.id ?? 0 }))
            }}
          >
            {kind === 'error' ? (
              <CircleX size={15} className="danger" />
            ) : (
              <TriangleAlert size={15} />
            )}
            <span className="problem-title">{title}</span>
            <span className="line mono">
              <span className="muted">#{entry?.id ?? 0}</span>
              <ActionType type={entry?.action.type ?? 'the starting state'} />
              {repeats > 0 && <span className="tag">and {formatCount(repeats)} more</span>}
            </span>
            <span className="muted">{remedy}</span>
          </button>
        </li>
      ))}
      {all.length > SHOWN && (
        <li className="empty">
          “retrace problems” lists the other {formatCount(all.length - SHOWN)}.
        </li>
      )}
    </ul>
  )
}
