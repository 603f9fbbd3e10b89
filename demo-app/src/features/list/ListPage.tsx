import { X } from 'lucide-react'
import { useState, type ReactNode, type SubmitEvent } from 'react'
import { useAppDispatch, useAppSelector } from '../../app/hooks.ts'
import { Chips } from '../../components/Chips.tsx'
import {
  entryAdded,
  entryRemoved,
  entryToggled,
  filterChanged,
  FILTERS,
  selectVisibleEntries,
} from './list-slice.ts'

export function ListPage(): ReactNode {
  const dispatch = useAppDispatch()
  const entries = useAppSelector(selectVisibleEntries)
  const filter = useAppSelector((state) => state.list.filter)
  const [draft, setDraft] = useState('')

  function add(event: SubmitEvent) {
    event.preventDefault()
    if (draft.trim()) dispatch(entryAdded(draft.trim()))
    setDraft('')
  }

  return (
    <section className="panel narrow">
      <h1>Shopping list</h1>
      <form className="row" onSubmit={add}>
        <input
          className="grow"
          aria-label="New entry"
          placeholder="What else do you need?"
          value={draft}
          onChange={(event) => setDraft(event.target.value)}
        />
        <button className="button primary">Add</button>
      </form>
      <Chips
        label="Show"
        options={FILTERS}
        selected={filter}
        onSelect={(chosen) => dispatch(filterChanged(chosen))}
      />
      {entries.length === 0 && <p className="muted">Nothing here.</p>}
      <ul className="entries" aria-label="Shopping list">
        {entries.map(({ id, text, bought }) => (
          <li className="row" key={id}>
            <label className="row grow">
              <input type="checkbox" checked={bought} onChange={() => dispatch(entryToggled(id))} />
              <span className="grow">{text}</span>
            </label>
            <button
              className="icon"
              aria-label={`Remove ${text}`}
              onClick={() => dispatch(entryRemoved(id))}
            >
              <X size={16} />
            </button>
          </li>
        ))}
      </ul>
    </section>
  )
}
