import type { ReactNode } from 'react'
import { Costs } from '../../../../core/query/sizes.ts'
import { formatBytes, formatCount, formatDuration } from '../../../../core/text/units.ts'
import { ActionType } from '../../components/ActionType.tsx'
import { useScan } from '../../store/view/use-scan.ts'
import { StateMap } from './StateMap.tsx'
import './chart.css'

const SHOWN_TYPES = 40
const create = (): Costs => new Costs()

export function ChartPanel(): ReactNode {
  const costs = [...useScan(create).result.byType.values()].sort(
    (a, b) => (b.duration ?? 0) - (a.duration ?? 0) || b.patchBytes - a.patchBytes,
  )
  return (
    <div className="chart">
      <StateMap />
      <table aria-label="Cost by action type">
        <thead className="caption">
          <tr>
            <th>Action type</th>
            <th>Count</th>
            <th>Reducer</th>
            <th>Slowest</th>
            <th title="About their size as JSON. A value that was in the state already counts again.">
              Values set
            </th>
          </tr>
        </thead>
        <tbody className="mono">
          {costs.slice(0, SHOWN_TYPES).map(({ type, count, duration, slowest, patchBytes }) => (
            <tr key={type}>
              <td
                className="clip"
                style={{
                  backgroundSize: `${(100 * (duration ?? 0)) / (costs[0]!.duration || 1)}% 2px`,
                }}
              >
                <ActionType type={type} />
              </td>
              <td>{formatCount(count)}</td>
              <DurationCell milliseconds={duration} />
              <DurationCell milliseconds={slowest} />
              <td>{formatBytes(patchBytes)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  )
}

function DurationCell({ milliseconds }: { milliseconds: number | undefined }): ReactNode {
  if (milliseconds !== undefined) return <td>{formatDuration(milliseconds)}</td>
  return (
    <td className="muted" title="Not recorded, or too short for the app's clock">
      –
    </td>
  )
}
