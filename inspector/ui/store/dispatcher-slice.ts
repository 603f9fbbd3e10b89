import { createSlice, type PayloadAction } from '@reduxjs/toolkit'
import { loadStored } from './settings/storage.ts'

const MAX_RECENT = 12

export const dispatcherSlice = createSlice({
  name: 'dispatcher',
  initialState: () =>
    loadStored('dispatcher', { draft: '', recent: [] as string[], favourites: [] as string[] }),
  reducers: {
    draftChanged(state, { payload }: PayloadAction<string>) {
      state.draft = payload
    },
    draftSent(state, { payload }: PayloadAction<string>) {
      state.recent = [payload, ...state.recent.filter((text) => text !== payload)].slice(
        0,
        MAX_RECENT,
      )
    },
    favouriteToggled({ favourites }, { payload }: PayloadAction<string>) {
      const index = favourites.indexOf(payload)
      if (index < 0) favourites.push(payload)
      else favourites.splice(index, 1)
    },
  },
})

export const { draftChanged, draftSent, favouriteToggled } = dispatcherSlice.actions
