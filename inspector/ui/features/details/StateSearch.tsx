import { ChevronDown, ChevronUp } from 'lucide-react'
import { type ReactNode, useEffect, useEffectEvent, useState } from 'react'
import { useAppDispatch, useAppSelector } from '../../store/hooks.ts'
import { pathRevealed, searchChanged } from '../../store/tree-slice.ts'
import { useSearch } from '../tree/use-search.ts'

const MAX_HITS = 1000

export function StateSearch({ state }: { state: unknown }): ReactNode {
  const dispatch = useAppDispatch()
  const text = useAppSelector(({ tree }) => tree.search)
  const hits = useSearch(state, text, MAX_HITS)
  const [index, setIndex] = useState(0)
  const count = hits?.length ?? 0

  const show = (wanted: number): void => {
    if (!hits?.length) return
    const next = (wanted + count) % count
    setIndex(next)
    dispatch(pathRevealed(hits[next]!.path))
  }
  // Only a new text moves the tree. New hits for the same text come with every new state.
  const answeredText = hits ? text : undefined
  const showFirst = useEffectEvent(() => {
    if (hits?.[0]) dispatch(pathRevealed(hits[0].path))
  })
  useEffect(() => showFirst(), [answeredText])

  return (
    <>
      <input
        className="field state-search"
        type="search"
        aria-label="Search the state"
        placeholder="Search keys and values"
        value={text}
        onChange={({ target }) => {
          setIndex(0)
          dispatch(searchChanged(target.value))
        }}
        onKeyDown={({ key, shiftKey }) => key === 'Enter' && show(index + (shiftKey ? -1 : 1))}
      />
      {text && (
        <>
          <span className="muted" role="status">
            {hits ? describeHit(index, count) : 'Searching…'}
          </span>
          <button className="flat icon" aria-label="Previous match" onClick={() => show(index - 1)}>
            <ChevronUp size={14} />
          </button>
          <button className="flat icon" aria-label="Next match" onClick={() => show(index + 1)}>
            <ChevronDown size={14} />
          </button>
        </>
      )}
    </>
  )
}

function describeHit(index: number, count: number): string {
  if (count === 0) return 'No match'
  return `${Math.min(index + 1, count)} of ${count}${count === MAX_HITS ? '+' : ''}`
}
