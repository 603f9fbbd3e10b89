import { createSelector, createSlice, nanoid, type PayloadAction } from '@reduxjs/toolkit'

export const FILTERS = ['All', 'To buy', 'Bought'] as const

interface Entry {
  id: string
  text: string
  bought: boolean
}

interface ListState {
  entries: Entry[]
  filter: (typeof FILTERS)[number]
}

const initialState: ListState = {
  entries: [
    { id: 'soil', text: 'Potting soil', bought: false },
    { id: 'can', text: 'Watering can', bought: true },
  ],
  filter: 'All',
}

export const listSlice = createSlice({
  name: 'list',
  initialState,
  reducers: {
    entryAdded: {
      // The id is made here, not in the reducer, so that a replay gives the same one.
      prepare: (text: string) => ({ payload: { id: nanoid(6), text } }),
      reducer(state, { payload }: PayloadAction<Omit<Entry, 'bought'>>) {
        state.entries.unshift({ ...payload, bought: false })
      },
    },
    entryToggled(state, { payload: id }: PayloadAction<string>) {
      const entry = state.entries.find((candidate) => candidate.id === id)
      if (entry) entry.bought = !entry.bought
    },
    entryRemoved(state, { payload: id }: PayloadAction<string>) {
      state.entries = state.entries.filter((entry) => entry.id !== id)
    },
    filterChanged(state, { payload }: PayloadAction<ListState['filter']>) {
      state.filter = payload
    },
  },
  selectors: {
    selectVisibleEntries: createSelector(
      [(state: ListState) => state.entries, (state: ListState) => state.filter],
      (entries, filter) =>
        entries.filter(({ bought }) => filter === 'All' || bought === (filter === 'Bought')),
    ),
  },
})

export const { entryAdded, entryToggled, entryRemoved, filterChanged } = listSlice.actions
export const { selectVisibleEntries } = listSlice.selectors
