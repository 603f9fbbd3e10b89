import type { ReactNode } from 'react'
import { type Point, valueAtPosition } from '../../../../core/query/series.ts'
import { useAppSelector } from '../../store/hooks.ts'
import { selectCount, selectPosition } from '../../store/view/selectors.ts'

const WIDTH = 240
const HEIGHT = 26
const MAX_SAMPLES = 120

/** A number over the whole run, with a dot at the selected entry. */
export function Sparkline({ points }: { points: Point[] }): ReactNode {
  const count = useAppSelector(selectCount)
  const position = useAppSelector(selectPosition)
  if (points.length < 2) return null
  const steps = Math.min(count, MAX_SAMPLES)
  const samples = Array.from({ length: steps + 1 }, (_, step) =>
    valueAtPosition(points, Math.round((step * count) / steps)),
  )
  const selected = valueAtPosition(points, position)
  const numbers = [...samples, selected].filter(Number.isFinite) as number[]
  const [low, high] = [Math.min(...numbers), Math.max(...numbers)]
  const yOf = (value: unknown): number =>
    Number.isFinite(value)
      ? HEIGHT - 3 - (((value as number) - low) / (high - low || 1)) * (HEIGHT - 6)
      : 3
  const line = samples.map((value, step) => {
    const x = (step * WIDTH) / steps
    if (!Number.isFinite(samples[step - 1])) return `M${x} ${yOf(value)}`
    return Number.isFinite(value) ? `H${x}V${yOf(value)}` : `H${x}`
  })
  return (
    <svg
      className="sparkline"
      viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
      preserveAspectRatio="none"
      role="img"
      aria-label={numbers.length > 0 ? `From ${low} to ${high}` : 'Never a number'}
    >
      <path d={line.join('')} />
      <path
        className={Number.isFinite(selected) ? 'point' : 'point danger'}
        d={`M${(position * WIDTH) / count} ${yOf(selected)}h0`}
      />
    </svg>
  )
}
