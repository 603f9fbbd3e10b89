import type { ReactNode } from 'react'
import { previewTokens } from '../../../core/text/preview.ts'

/** Any value on one line, in colour. */
export function Preview({ value, max }: { value: unknown; max?: number }): ReactNode {
  return previewTokens(value, max).map(({ kind, text }, index) => (
    <span key={index} className={text === 'NaN' ? 'danger' : `t-${kind}`}>
      {text}
    </span>
  ))
}
