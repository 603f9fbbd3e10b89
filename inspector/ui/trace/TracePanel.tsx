import type { ReactNode } from 'react'
import type { Entry } from '../../../core/history/entry.ts'
import type { TraceFrame } from '../../../core/http-api.ts'
import { causesOf } from '../../../core/query/causes.ts'
import { useAppDispatch } from '../app/hooks.ts'
import { ActionType } from '../components/ActionType.tsx'
import { post } from '../connection/http.ts'
import { runTask } from '../tasks/run-task.ts'
import { useSelection } from '../view/hooks.ts'
import { entrySelected } from '../view/view-slice.ts'
import { useFrames } from './use-frames.ts'
import './trace.css'

export function TracePanel(): ReactNode {
  const { entry, position, recording } = useSelection()
  const frames = useFrames(entry?.stack)
  if (!entry) return <p className="empty">Select an action to see where it was dispatched.</p>
  const { cause, effects } = causesOf(recording.history, position)
  return (
    <div className="trace" tabIndex={0} role="region" aria-label="Call stack">
      {entry.thunk !== undefined && (
        <p>
          Dispatched by{' '}
          {entry.thunk ? (
            <>
              the thunk <code>{entry.thunk}</code>
            </>
          ) : (
            'a thunk'
          )}
          .
        </p>
      )}
      {cause && <Related title="Caused by" entries={[cause]} />}
      {effects.length > 0 && <Related title="Led to" entries={effects} />}
      {!entry.stack && (
        <p className="muted">
          {entry.origin === 'inspector'
            ? 'It was dispatched from the inspector.'
            : 'This entry has no stack. Stacks are taken for up to 100 actions a second, in browsers or with the option trace: true.'}
        </p>
      )}
      {frames?.length === 0 && <pre>{entry.stack}</pre>}
      {frames?.map((frame, index) => (
        <Frame key={index} frame={frame} />
      ))}
    </div>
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

function Frame({ frame }: { frame: TraceFrame }): ReactNode {
  const dispatch = useAppDispatch()
  const { name, file, line, column, library, source, path } = frame
  return (
    <div className={library ? 'frame muted' : 'frame'}>
      <div className="line mono">
        <span className="clip">{name || '(anonymous)'}</span>
        <span className="muted clip grow" title={file}>
          {file}:{line}
        </span>
        {path && (
          <button
            className="btn"
            onClick={() =>
              dispatch(
                runTask('Opening the editor', () => post('/api/open', { path, line, column })),
              )
            }
          >
            Open in editor
          </button>
        )}
      </div>
      {source && !library && (
        <pre className="boxed">
          {source.lines.map((text, index) => {
            const Line = source.firstLine + index === line ? 'mark' : 'span'
            return (
              <Line key={index} className="clip">
                <span className="muted">{String(source.firstLine + index).padStart(4)} </span>{' '}
                {text}
              </Line>
            )
          })}
        </pre>
      )}
    </div>
  )
}
