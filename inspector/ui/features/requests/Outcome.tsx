import type { ReactNode } from 'react'
import { durationOf, type Request } from '../../../../core/query/requests.ts'
import { truncate } from '../../../../core/text/escape.ts'
import { formatDuration } from '../../../../core/text/units.ts'

export function Outcome({ request }: { request: Request }): ReactNode {
  const { outcome, reason, isStale } = request
  const duration = durationText(request)
  const title = `${outcome}${duration ? ` after ${duration}` : ''}${reason ? `: ${reason}` : ''}`
  return (
    <>
      {outcome === 'fulfilled' && (
        <span className="tag ok" title={title}>
          {duration ?? outcome}
        </span>
      )}
      {outcome === 'rejected' && (
        <span className="tag bad" title={title}>
          rejected{reason && `: ${truncate(reason, 16)}`}
        </span>
      )}
      {outcome === 'pending' && <span className="tag">pending</span>}
      {outcome === 'skipped' && <span className="tag">not sent</span>}
      {isStale && (
        <span className="tag warn" title="This answer landed after that of a newer request">
          out of order
        </span>
      )}
    </>
  )
}

function durationText(request: Request): string | undefined {
  const duration = durationOf(request)
  if (duration === undefined) return undefined
  // Entries are timed in whole milliseconds.
  return duration === 0 ? '<1 ms' : formatDuration(duration)
}
