import { OctagonPause, X } from 'lucide-react'
import { type ReactNode, useCallback, useMemo } from 'react'
import { PathSeries, type Point } from '../../../../core/query/series.ts'
import type { Recording } from '../../../../core/recording/recording.ts'
import { lookUp } from '../../../../core/text/keys.ts'
import { describePath, parsePath } from '../../../../core/text/path.ts'
import { ClipStart } from '../../components/ClipStart.tsx'
import { useAppDispatch, useAppSelector } from '../../store/hooks.ts'
import { Button } from '../feedback/Button.tsx'
import { Preview } from '../../components/Preview.tsx'
import { steer } from '../operations/steer.ts'
import { useRecording, useSelectedState, useSelection, useWhyOff } from '../../store/view/hooks.ts'
import { useScan } from '../../store/view/use-scan.ts'
import { Sparkline } from './Sparkline.tsx'
import { blameAsked, breaksSet, type Watch, watchRemoved } from '../../store/watch-slice.ts'

interface Props {
  kind: 'paths' | 'selectors'
  name: string
  value: unknown
  points: Point[]
  onAsk?: () => void
  onRemove?: () => void
}

export function WatchRow({ kind, name, value, points, onAsk, onRemove }: Props): ReactNode {
  const dispatch = useAppDispatch()
  const { header } = useRecording()
  const breaks = useAppSelector(({ questions }) => questions.breaks)
  const whyNoBreak = useWhyOff('break')
  const isBreaking = breaks[kind].includes(name)
  const toggleBreak = async (): Promise<void> => {
    const next = {
      ...breaks,
      [kind]: isBreaking ? breaks[kind].filter((it) => it !== name) : [...breaks[kind], name],
    }
    const paths = next.paths.map(parsePath)
    if (await dispatch(steer({ type: 'break', paths, selectors: next.selectors })))
      dispatch(breaksSet(next))
  }
  const label = name || describePath([])
  return (
    <div className="watch" role="group" aria-label={label}>
      <div className="line mono">
        {onAsk ? (
          <button className="line" onClick={onAsk}>
            <ClipStart text={label} title={`Lists the actions that changed ${label}`} />
          </button>
        ) : (
          <ClipStart text={label} />
        )}
        <span className="watch-tools">
          {header.can.includes('break') && (
            <Button
              className="flat icon"
              aria-label="Break when this changes"
              title="Break when this changes. Open the app's developer tools first"
              aria-pressed={isBreaking}
              off={whyNoBreak}
              onClick={toggleBreak}
            >
              <OctagonPause size={13} />
            </Button>
          )}
          {onRemove && (
            <Button
              className="flat icon"
              aria-label="Stop watching"
              title="Stop watching"
              onClick={() => [isBreaking && toggleBreak(), onRemove()]}
            >
              <X size={13} />
            </Button>
          )}
        </span>
        <span className="clip watched">
          <Preview value={value} max={16} />
        </span>
      </div>
      {typeof value === 'number' && <Sparkline points={points} />}
    </div>
  )
}

export function PathWatch({ watch }: { watch: Watch }): ReactNode {
  const dispatch = useAppDispatch()
  const { id } = useSelection()
  const path = useMemo(() => parsePath(watch.path), [watch])
  const { points } = useScan(
    useCallback(({ history }: Recording) => new PathSeries(history, path), [path]),
  ).result
  return (
    <WatchRow
      kind="paths"
      name={watch.path}
      value={lookUp(useSelectedState(), path)}
      points={points}
      onAsk={() => dispatch(blameAsked({ path, id }))}
      onRemove={() => dispatch(watchRemoved(watch))}
    />
  )
}
