import type { ReactNode } from 'react'
import { sliceColor, slicePrefix } from './slice-color.ts'

const MAX_LENGTH = 300
/** A longer type is cut in the middle, since similar types tend to differ at their end. */
const LONG_TYPE = 40
const KEPT_END = 20

/** An action's type, with its slice in that slice's colour. */
export function ActionType({ type }: { type: string | number }): ReactNode {
  const shown = String(type).slice(0, MAX_LENGTH)
  const prefix = slicePrefix(shown)
  const start = prefix && <span className={`s${sliceColor(prefix)}`}>{prefix}</span>
  const rest = [...shown.slice(prefix.length)]
  if (shown.length > LONG_TYPE) {
    return (
      <span className="type long" title={shown}>
        <span className="clip">
          {start}
          {rest.slice(0, -KEPT_END).join('')}
        </span>
        <span className="end">{rest.slice(-KEPT_END).join('')}</span>
      </span>
    )
  }
  return (
    <span className="type clip" title={shown}>
      {start}
      {shown.slice(prefix.length)}
    </span>
  )
}
