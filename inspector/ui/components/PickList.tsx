import { type ReactNode, useId, useRef, useState } from 'react'
import { rowAfterKey } from './list-keys.ts'
import { type ListHandle, WindowedList } from './WindowedList.tsx'

interface Props {
  label: string
  count: number
  /** With it, the arrow keys pick as they go; without it, Enter does. */
  selected?: number
  renderItem(index: number): ReactNode
  onPick(index: number): void
}

/** A windowed list from which one item is picked. */
export function PickList({ label, count, selected, renderItem, onPick }: Props): ReactNode {
  const id = useId()
  const list = useRef<ListHandle>(null)
  const [pointed, setPointed] = useState(-1)
  const active = selected ?? pointed
  return (
    <WindowedList
      ref={list}
      role="listbox"
      aria-label={label}
      count={count}
      rowHeight={24}
      active={{ index: active, id: id + active }}
      onKeyDown={(event) => {
        if (event.key === 'Enter' && active >= 0) onPick(active)
        const next = rowAfterKey(event.key, active, count, list.current?.pageSize)
        if (next === undefined) return
        event.preventDefault()
        list.current?.reveal(next)
        setPointed(next)
        if (selected !== undefined) onPick(next)
      }}
      renderRow={(index) => (
        <div
          key={index}
          id={id + index}
          role="option"
          className="row"
          aria-selected={index === active}
          aria-posinset={index + 1}
          aria-setsize={count}
          onClick={() => onPick(index)}
        >
          {renderItem(index)}
        </div>
      )}
    />
  )
}
