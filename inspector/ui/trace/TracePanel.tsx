import type { ReactNode } from 'react'
import type { Entry } from '../../../core/history/entry.ts'
import { causesOf, dispatchOf, whyNoStack } from '../../../core/query/causes.ts'
import { useAppDispatch } from '../app/hooks.ts'
import { ActionType } from '../components/ActionType.tsx'
import { useSelection } from '../view/hooks.ts'
import { entrySelected } from '../view/view-slice.ts'
import { Frames } from './Frames.tsx'
import { useFrames } from './use-frames.ts'
import './trace.css'

export function TracePanel(): ReactNode {
  const { entry } = useSelection()
  if (!entry) return <p className="empty">Select an action to see where it was dispatched.</p>
  return (
    <div className="trace" tabIndex={0} role="region" aria-label="Call stack">
      <Dispatched />
    </div>
  )
}

function Dispatched(): ReactNode {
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
      </h3>
      {cause && <Related title="Caused by" entries={[cause]} />}
      {effects.length > 0 && <Related title="Led to" entries={effects} />}
      {!origin.stack && <p className="muted">{whyNoStack(origin)}</p>}
      {frames && (frames.length === 0 ? <pre>{origin.stack}</pre> : <Frames frames={frames} />)}
    </section>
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
