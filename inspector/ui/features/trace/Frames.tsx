import { lazy, type ReactNode, Suspense } from 'react'
import type { OpenRequest } from '../../../../core/http-api.ts'
import type { TraceFrame } from '../../../../core/recording/traces.ts'
import { plural } from '../../../../core/text/units.ts'
import { useAppDispatch } from '../../store/hooks.ts'
import { post } from '../../store/connection/http.ts'
import { runTask } from '../../store/tasks/run-task.ts'
import { useSession } from '../../store/view/hooks.ts'

const Highlighted = lazy(() => import('./Highlighted.tsx'))

interface Props {
  frames: TraceFrame[]
  /** Collapses all but the first frame, to leave room for a second stack. */
  isBrief: boolean
}

/** The app's own frames with their code, then those of libraries, collapsed. */
export function Frames({ frames, isBrief }: Props): ReactNode {
  const own = frames.filter(({ library }) => !library)
  const shown = isBrief ? own.slice(0, 1) : own
  return (
    <>
      {own.length === 0 && <p className="muted">None of the app's own code is on the stack.</p>}
      {shown.map((frame, index) => (
        <Frame key={index} frame={frame} />
      ))}
      <div className="collapsed-frames">
        <CollapsedFrames frames={own.slice(shown.length)} noun="caller" />
        <CollapsedFrames frames={frames.filter(({ library }) => library)} noun="library frame" />
      </div>
    </>
  )
}

function CollapsedFrames({ frames, noun }: { frames: TraceFrame[]; noun: string }): ReactNode {
  if (frames.length === 0) return null
  return (
    <details>
      <summary className="muted">{plural(frames.length, noun)}</summary>
      {frames.map((frame, index) => (
        <Frame key={index} frame={frame} />
      ))}
    </details>
  )
}

function Frame({ frame }: { frame: TraceFrame }): ReactNode {
  const dispatch = useAppDispatch()
  const session = useSession()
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
