import type { ReactNode } from 'react'
import { sizeOf } from '../../../../core/query/sizes.ts'
import { toSource } from '../../../../core/text/source.ts'
import { formatBytes } from '../../../../core/text/units.ts'

const MAX_BYTES = 300_000

export function Raw({ value, label }: { value: unknown; label: string }): ReactNode {
  const size = sizeOf(value)
  if (size > MAX_BYTES)
    return (
      <p className="empty">
        At {formatBytes(size)} this is too large to show as text. Focus on a part of it, or copy it
        from the tree.
      </p>
    )
  return (
    <pre className="raw" tabIndex={0} role="region" aria-label={`${label} as text`}>
      {toSource(value)}
    </pre>
  )
}
