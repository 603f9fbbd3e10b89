import type { ReactNode } from 'react'
import { sliceColor, slicePrefix } from './slice-color.ts'

const MAX_LENGTH = 300

/** An action's type, with its slice in that slice's colour. */
export function ActionType({ type }: { type: string | number }): ReactNode {
  const shown = String(type).slice(0, MAX_LENGTH)
  const prefix = slicePrefix(shown)
  return (
    <span className="type clip" title={shown}>
      {prefix && <span className={`s${sliceColor(prefix)}`}>{prefix}</span>}
      {shown.slice(prefix.length)}
    </span>
  )
}
