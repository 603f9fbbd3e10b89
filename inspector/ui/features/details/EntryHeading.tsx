import type { ReactNode } from 'react'
import { throwerOf } from '../../../../core/history/entry.ts'
import { dispatchOf } from '../../../../core/query/causes.ts'
import { describeWarning, problemWarnings } from '../../../../core/query/problems.ts'
import { formatDuration } from '../../../../core/text/units.ts'
import { messageOf } from '../../../../core/values/opaque.ts'
import { useAppDispatch } from '../../store/hooks.ts'
import { ActionType } from '../../components/ActionType.tsx'
import { useFrames } from '../trace/use-frames.ts'
import { useSelection } from '../../store/view/hooks.ts'
import { tabChosen } from '../../store/view/view-slice.ts'
import { useUncertainEntries } from './use-uncertain.ts'

export function EntryHeading(): ReactNode {
  const dispatch = useAppDispatch()
  const { id, entry, position, range, recording } = useSelection()
  const { history, baseWarnings } = recording
  const frame = useFrames(entry && dispatchOf(history, position))?.find(({ library }) => !library)
  const warnings = problemWarnings(entry ? entry.warnings : baseWarnings)
  const uncertain = useUncertainEntries()
  return (
    <>
      <div className="bar heading">
        <h2 className="line mono">
          <span className="muted">#{id}</span>
          {entry ? <ActionType type={entry.action.type} inFull /> : 'starting state'}
        </h2>
        {range && (
          <span className="tag">
            comparing #{history.idAt(range.start)} with #{history.idAt(range.end)}
          </span>
        )}
        <span className="grow" />
        <span className="muted">
          {[
            entry?.duration && formatDuration(entry.duration),
            frame ? 'from' : entry?.origin === 'inspector' && 'from the inspector',
          ]
            .filter(Boolean)
            .join(' · ')}
        </span>
        {frame && (
          <button
            className="mono source-link clip"
            title="Shows where it was dispatched"
            onClick={() => dispatch(tabChosen('trace'))}
          >
            {frame.mapped
              ? `${frame.file.split(/[\\/]/).at(-1)}:${frame.line}`
              : 'code that is not mapped'}
          </button>
        )}
      </div>
      {entry?.error !== undefined && (
        <p className="banner bad">
          The {throwerOf(entry)} threw: {messageOf(entry.error).slice(0, 500)}
        </p>
      )}
      {entry && uncertain.has(entry) && (
        <p className="banner warn">This state may lack a mutation that was found later.</p>
      )}
      {warnings.slice(0, 3).map((warning, index) => (
        <p key={index} className="banner warn">
          {describeWarning(warning)}.
        </p>
      ))}
    </>
  )
}
