import { OctagonPause, X } from 'lucide-react'
import { type ReactNode, useCallback, useMemo } from 'react'
import { PathSeries, type Point } from '../../../../core/query/series.ts'
import type { Recording } from '../../../../core/recording/recording.ts'
import { lookUp } from '../../../../core/text/keys.ts'
import { describePath, parsePath } from '../../../../core/text/path.ts'
import { ClipStart } from '../../components/ClipStart.tsx'
import { useAppDispatch, useAppSelector } from '../../store/hooks.ts'
import { blameAsked, breaksSet } from '../../store/side-pane-slice.ts'
import { Button } from '../feedback/Button.tsx'
import { Preview } from '../../components/Preview.tsx'
import { sendCommand } from '../operations/commands.ts'
import {
  useRecording,
  useSelectedState,
  useSelection,
  useDisabledReason,
} from '../../store/view/hooks.ts'
import { useScan } from '../../store/view/use-scan.ts'
import { Sparkline } from './Sparkline.tsx'
import { type Watch, watchRemoved } from '../../store/watches-slice.ts'

interface Props {
  kind: 'paths' | 'selectors'
  name: string
  value: unknown
  points: Point[]
  onShowHistory?: () => void
  onRemove?: () => void
}

export function WatchRow({ kind, name, value, points, onShowHistory, onRemove }: Props): ReactNode {
  const dispatch = useAppDispatch()
  const { header } = useRecording()
  const breaks = useAppSelector(({ sidePane }) => sidePane.breaks)
  const breakDisabledReason = useDisabledReason('break')
  const isBreaking = breaks[kind].includes(name)
  const toggleBreak = async (): Promise<void> => {
    const next = {
      ...breaks,
      [kind]: isBreaking ? breaks[kind].filter((it) => it !== name) : [...breaks[kind], name],
    }
    const paths = next.paths.map(parsePath)
    const { ok } = await dispatch(sendCommand({ type: 'break', paths, selectors: next.selectors }))
    if (ok) dispatch(breaksSet(next))
  }
  const label = name || describePath([])
  return (
    <div className="watch" role="group" aria-label={label}>
      <div className="line mono">
        {onShowHistory ? (
          <button className="line" onClick={onShowHistory}>
            <ClipStart text={label} title={`Lists the actions that changed ${label}`} />
          </button>
        ) : (
          <span className="clip" title={label}>
            {label}
          </span>
        )}
        <span className="watch-tools">
          {header.can.includes('break') && (
            <Button
              className="flat icon"
              aria-label="Break when this changes"
              title="Break when this changes. Open the app's developer tools first"
              aria-pressed={isBreaking}
              disabledReason={breakDisabledReason}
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
              onClick={() => {
                if (isBreaking) void toggleBreak()
                onRemove()
              }}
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
      onShowHistory={() => dispatch(blameAsked({ path, id }))}
      onRemove={() => dispatch(watchRemoved(watch))}
    />
  )
}
