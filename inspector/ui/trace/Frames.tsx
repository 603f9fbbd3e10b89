import { lazy, type ReactNode, Suspense } from 'react'
import type { OpenRequest } from '../../../core/http-api.ts'
import type { TraceFrame } from '../../../core/recording/traces.ts'
import { plural } from '../../../core/text/units.ts'
import { useAppDispatch, useAppSelector } from '../app/hooks.ts'
import { post } from '../connection/http.ts'
import { runTask } from '../tasks/run-task.ts'

const Highlighted = lazy(() => import('./Highlighted.tsx'))

/** The app's own frames with their code, then those of libraries, folded. */
export function Frames({ frames }: { frames: TraceFrame[] }): ReactNode {
  const own = frames.filter(({ library }) => !library)
  const libraries = frames.filter(({ library }) => library)
  return (
    <>
      {own.length === 0 && <p className="muted">None of the app's own code is on the stack.</p>}
      {own.map((frame, index) => (
        <Frame key={index} frame={frame} />
      ))}
      {libraries.length > 0 && (
        <details className="muted">
          <summary>{plural(libraries.length, 'library frame')}</summary>
          {libraries.map((frame, index) => (
            <Frame key={index} frame={frame} />
          ))}
        </details>
      )}
    </>
  )
}

function Frame({ frame }: { frame: TraceFrame }): ReactNode {
  const dispatch = useAppDispatch()
  const session = useAppSelector(({ view }) => view.session)!
  const { name, file, line, column, mapped, library, reason, source, path } = frame
  const open = (path: string): void => {
    const text = source?.lines[line - source.firstLine]
    const request: OpenRequest = { path, line, column, session, text }
    void dispatch(runTask('Opening the editor', () => post('/api/open', request)))
  }
  return (
    <div className="frame">
      <div className="line mono">
        <span className="clip">{name || '(anonymous)'}</span>
        <span className="muted clip grow" title={file}>
          {mapped ? `${file}:${line}` : file}
        </span>
        {!mapped && <span className={library ? 'tag' : 'tag warn'}>not mapped</span>}
        {path && (
          <button className="btn" onClick={() => open(path)}>
            Open in editor
          </button>
        )}
      </div>
      {reason && <p className="muted">{reason}</p>}
      {source && <Code source={source} line={line} />}
    </div>
  )
}

function Code({ source, line }: Required<Pick<TraceFrame, 'source' | 'line'>>): ReactNode {
  const numbered = (lines: ReactNode[]): ReactNode =>
    lines.map((text, index) => {
      const number = source.firstLine + index
      const Line = number === line ? 'mark' : 'span'
      return (
        <Line key={index} className="clip">
          <span className="muted line-number">{String(number).padStart(4)} </span> {text}
        </Line>
      )
    })
  return (
    <pre className="boxed">
      <Suspense fallback={numbered(source.lines)}>
        <Highlighted lines={source.lines}>{numbered}</Highlighted>
      </Suspense>
    </pre>
  )
}
