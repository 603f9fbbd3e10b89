import { memo, type ReactNode } from 'react'
import type { Entry } from '../../../../core/history/entry.ts'
import { changeCount } from '../../../../core/query/summary.ts'
import { useAppDispatch, useAppSelector } from '../../store/hooks.ts'
import { sliceColor } from '../../components/slice-color.ts'
import { useProblems } from '../problems/use-problems.ts'
import { useRecording } from '../../store/view/hooks.ts'
import { travelTo } from './travel.ts'

const MAX_BARS = 200
const SAMPLES_PER_BAR = 6
const WIDTH = 1000

export function Timeline({ count, playhead }: { count: number; playhead: number }): ReactNode {
  const dispatch = useAppDispatch()
  const { history } = useRecording()
  const entries = useAppSelector(() => history.entries)
  const { marks } = useProblems()
  const xOf = (position: number): number => (count === 0 ? WIDTH : (position / count) * WIDTH)
  const type = entries[playhead - 1]?.action.type.toString().slice(0, 100)

  // One mark for each few pixels, by x: true if any problem there is an error.
  const marked = new Map<number, boolean>()
  for (const { position, isError } of marks) {
    const x = Math.round(xOf(position) / 5) * 5
    marked.set(x, isError || !!marked.get(x))
  }
  return (
    <div className="timeline">
      <svg viewBox={`0 0 ${WIDTH} 44`} preserveAspectRatio="none" aria-hidden>
        <Bars entries={entries} count={count} />
        <rect className="future" x={xOf(playhead)} width={WIDTH - xOf(playhead)} height={38} />
        {[...marked].map(([x, isError]) => (
          <rect
            key={x}
            className={isError ? 'mark error' : 'mark'}
            x={x - 6}
            y={40}
            width={6}
            height={isError ? 4 : 2}
          />
        ))}
      </svg>
      <input
        type="range"
        aria-label="Timeline"
        aria-valuetext={type ? `#${history.idAt(playhead)} ${type}` : 'The starting state'}
        min={0}
        max={count}
        value={playhead}
        onChange={({ target }) => dispatch(travelTo(target.valueAsNumber))}
      />
    </div>
  )
}

/** A bar's height is how much its entries changed, and its colour their slice. */
const Bars = memo(function Bars({ entries, count }: { entries: Entry[]; count: number }) {
  const bars = Math.min(count, MAX_BARS)
  const width = Math.min(7, (WIDTH / bars) * 0.72)
  const paths: string[] = []
  for (let bar = 0; bar < bars; bar++) {
    const [start, end] = [Math.floor((bar * count) / bars), Math.floor(((bar + 1) * count) / bars)]
    let changes = 0
    for (const { patch } of entries.slice(start, Math.min(end, start + SAMPLES_PER_BAR)))
      changes = Math.max(changes, changeCount(patch))
    const height = Math.min(32, 3 + 8 * Math.log2(1 + changes))
    const color = sliceColor(String(entries[start]!.action.type))
    paths[color] = `${paths[color] ?? ''}M${((bar + 1) * WIDTH) / bars} 38v${-height}h${-width}V38z`
  }
  return [
    <rect key="axis" className="axis" y={38} width={WIDTH} height={1} />,
    ...paths.map((path, color) => <path key={color} className={`s${color}`} d={path} />),
  ]
})
