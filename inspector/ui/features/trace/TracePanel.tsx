import type { ReactNode } from 'react'
import type { Entry } from '../../../../core/history/entry.ts'
import { causesOf, dispatchOf, whyNoStack } from '../../../../core/query/causes.ts'
import { useAppDispatch, useAppSelector } from '../../store/hooks.ts'
import { ActionType } from '../../components/ActionType.tsx'
import { Button } from '../feedback/Button.tsx'
import { useSelection, useDisabledReason } from '../../store/view/hooks.ts'
import { entrySelected } from '../../store/view/view-slice.ts'
import { Frames } from './Frames.tsx'
import { stepInto } from './rerun.ts'
import { useFrames } from './use-frames.ts'
import { WrittenLine } from './WrittenLine.tsx'
import './trace.css'

export function TracePanel(): ReactNode {
  const { entry } = useSelection()
  const writtenLine = useAppSelector(({ trace }) => trace.writtenLine)
  if (!entry) return <p className="empty">Select an action to see where it was dispatched.</p>
  return (
    <div className="trace" tabIndex={0} role="region" aria-label="Call stack">
      {writtenLine?.id === entry.id && <WrittenLine path={writtenLine.path} />}
      <Dispatched isBrief={writtenLine?.id === entry.id} />
    </div>
  )
}

function Dispatched({ isBrief }: { isBrief: boolean }): ReactNode {
  const { entry, position, recording } = useSelection()
  const origin = dispatchOf(recording.history, position)
  const frames = useFrames(origin)
  const { cause, effects } = causesOf(recording, position)
  const title = origin === entry ? 'Dispatched' : 'Requested'
  return (
    <section aria-label={title}>
      <h3 className="line">
        <span className="caption">{title}</span>
        {origin.thunk && (
          <span className="muted clip">
            by the thunk <code>{origin.thunk}</code>
          </span>
        )}
        {origin.thunk === '' && <span className="muted">by a thunk</span>}
        <span className="grow" />
        {recording.header.can.includes('replay') && <StepInto />}
      </h3>
      {cause && <Related title="Caused by" entries={[cause]} />}
      {effects.length > 0 && <Related title="Led to" entries={effects} />}
      {!origin.stack && <p className="muted">{whyNoStack(origin)}</p>}
      {frames &&
        (frames.length === 0 ? (
          <pre>{origin.stack}</pre>
        ) : (
          <Frames frames={frames} isBrief={isBrief} />
        ))}
    </section>
  )
}

function StepInto(): ReactNode {
  const dispatch = useAppDispatch()
  const { id } = useSelection()
  return (
    <Button
      disabledReason={useDisabledReason('replay')}
      title="Runs this entry's reducer again, and stops in the app's debugger just before it"
      onClick={() => dispatch(stepInto(id))}
    >
      Step into
    </Button>
  )
}

function Related({ title, entries }: { title: string; entries: Entry[] }): ReactNode {
  const dispatch = useAppDispatch()
  return (
    <p className="line related">
      {title}
      {entries.map(({ id, action }) => (
        <button key={id} className="btn mono" onClick={() => dispatch(entrySelected(id))}>
          #{id} <ActionType type={action.type} />
        </button>
      ))}
    </p>
  )
}
