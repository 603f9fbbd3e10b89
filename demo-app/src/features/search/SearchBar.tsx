import { LoaderCircle, Search } from 'lucide-react'
import type { ReactNode } from 'react'
import { useAppDispatch, useAppSelector } from '../../app/hooks.ts'
import { Chips } from '../../components/Chips.tsx'
import { categoryChosen, queryChanged } from './search-slice.ts'

const CATEGORIES = ['All', 'Foliage', 'Succulents', 'Flowering'] as const

export function SearchBar(): ReactNode {
  const dispatch = useAppDispatch()
  const { query, category, awaitedRequest } = useAppSelector((state) => state.search)
  return (
    <div className="toolbar">
      <Chips
        label="Category"
        options={CATEGORIES}
        selected={category}
        onSelect={(chosen) => dispatch(categoryChosen(chosen))}
      />
      <div className="search">
        {awaitedRequest ? <LoaderCircle className="spin" size={16} /> : <Search size={16} />}
        <input
          type="search"
          aria-label="Search plants"
          placeholder="Search plants"
          value={query}
          onChange={(event) => dispatch(queryChanged(event.target.value))}
        />
      </div>
    </div>
  )
}
