import { ChevronDown, ChevronLeft, ChevronRight, Play, Square } from 'lucide-react'
import type { ReactNode } from 'react'
import { formatCount } from '../../../../core/text/units.ts'
import { useAppDispatch, useAppSelector } from '../../store/hooks.ts'
import { Menu } from '../../components/Menu.tsx'
import { settingsChanged } from '../../store/settings/settings-slice.ts'
import { selectCount } from '../../store/view/selectors.ts'
import { Timeline } from './Timeline.tsx'
import { selectPlayhead, step, togglePlay } from './travel.ts'
import './travel.css'

const SPEEDS = [0.25, 0.5, 1, 2, 4, 8, 16]

export function TravelBar(): ReactNode {
  const dispatch = useAppDispatch()
  const count = useAppSelector(selectCount)
  const playhead = useAppSelector(selectPlayhead)
  const isPlaying = useAppSelector(({ travel }) => travel.playing)
  const chosen = useAppSelector(({ settings }) => settings.speed)
  const speeds = SPEEDS.map((speed) => ({
    label: `${speed}×`,
    checked: speed === chosen,
    run: () => dispatch(settingsChanged({ speed })),
  }))
  const total = formatCount(count)
  return (
    <div className="bar travel">
      <button
        className="btn icon"
        aria-label="Step back"
        title="Step back"
        onClick={() => dispatch(step(-1))}
      >
        <ChevronLeft size={14} />
      </button>
      <button
        className="btn go"
        aria-label={isPlaying ? 'Stop' : 'Play'}
        title={isPlaying ? 'Stop' : 'Play'}
        onClick={() => dispatch(togglePlay())}
      >
        {isPlaying ? (
          <Square size={12} fill="currentColor" />
        ) : (
          <Play size={12} fill="currentColor" />
        )}
      </button>
      <button
        className="btn icon"
        aria-label="Step forward"
        title="Step forward"
        onClick={() => dispatch(step(1))}
      >
        <ChevronRight size={14} />
      </button>
      <Menu label={`Speed: ${chosen}×`} groups={[speeds]}>
        {chosen}× <ChevronDown size={12} />
      </Menu>
      <Timeline count={count} playhead={playhead} />
      <span className="mono muted counter" style={{ width: `${2 * total.length + 3}ch` }}>
        {formatCount(playhead)} / {total}
      </span>
    </div>
  )
}
