import { createContext, type ReactNode, use, useMemo } from 'react'
import { sliceColor, slicePrefix, THUNK_STEP } from './slice-color.ts'
import { MAX_TYPE_LENGTH, TypeWords, type Word } from './type-words.ts'

/** A longer type is shortened. */
const LONG_TYPE = 40

/** The types of the run that is shown. The value is a new object whenever there are more. */
export const KnownTypes = createContext({ words: new TypeWords(), size: 0 })

interface Props {
  type: string | number
  /** Wraps a long type instead of shortening it. */
  inFull?: boolean
}

/** An action's type, with its slice in that slice's colour. */
export function ActionType({ type, inFull }: Props): ReactNode {
  const shown = String(type).slice(0, MAX_TYPE_LENGTH)
  if (shown.length > LONG_TYPE && !inFull) return <ShortenedType type={shown} />
  const prefix = slicePrefix(shown)
  return (
    <span className={inFull ? 'type full' : 'type clip'} title={shown}>
      {prefix && <span className={`s${sliceColor(shown)}`}>{prefix}</span>}
      {shown.length > LONG_TYPE && <wbr />}
      {shown.slice(prefix.length)}
    </span>
  )
}

function ShortenedType({ type }: { type: string }): ReactNode {
  const known = use(KnownTypes)
  const words = useMemo(() => known.words.shorten(type), [known, type])
  const nameStart = slicePrefix(type).length
  // Where even the short form has no room, the last word of the name stays, with a thunk's step.
  const nameEnd = type.replace(THUNK_STEP, '').length
  const endStart = words.findLast(({ at }) => at < nameEnd)!.at
  const between = (start: number, end: number): ReactNode =>
    stretchesOf(words.filter(({ at }) => at >= start && at < end)).map(({ text, at, isKept }) => (
      <span key={at} className={isKept ? undefined : 'omitted'}>
        {text}
      </span>
    ))
  return (
    <span className="type long" title={type}>
      <span className="clip">
        <span className={`s${sliceColor(type)}`}>{between(0, Math.min(nameStart, endStart))}</span>
        {between(nameStart, endStart)}
      </span>
      <span className="end">{type.slice(endStart)}</span>
    </span>
  )
}

/** Joins the neighbours that are both kept or both left out. */
function stretchesOf(words: Word[]): Word[] {
  const stretches: Word[] = []
  for (const word of words) {
    const last = stretches.at(-1)
    if (last?.isKept === word.isKept) last.text += word.text
    else stretches.push({ ...word })
  }
  return stretches
}
