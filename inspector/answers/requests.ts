import { collect } from '../../core/query/collector.ts'
import { durationOf, Requests } from '../../core/query/requests.ts'
import type { Recording } from '../../core/recording/recording.ts'
import { printable } from '../../core/text/escape.ts'
import { preview } from '../../core/text/preview.ts'
import { formatDuration } from '../../core/text/units.ts'
import { definedFields } from '../../core/values/fields.ts'
import type { Answer, Cell } from './types.ts'

/** A request's `id` is that of its first entry. */
export function requestsAnswer({ history }: Recording): Answer & { json: object[] } {
  const { all } = collect(history, new Requests(history))
  return {
    json: all.map((request) => {
      const { first, name, args, outcome, isStale } = request
      const ms = durationOf(request)
      return definedFields({ id: first.id, name, args, outcome, ms, outOfOrder: isStale })
    }),
    rows: () =>
      all.map((request): Cell[] => {
        const { first, name, args, outcome, reason, isStale } = request
        const ms = durationOf(request)
        return [
          [String(first.id), 'gray'],
          [printable(name), 'cyan'],
          args === undefined ? '' : preview(args),
          outcome === 'rejected'
            ? [reason ? `rejected: ${printable(reason)}` : outcome, 'red']
            : outcome,
          ms === undefined ? '' : formatDuration(ms),
          [isStale ? 'out of order' : '', 'yellow'],
        ]
      }),
  }
}
