import { createSlice, type PayloadAction } from '@reduxjs/toolkit'
import type { Key, Path } from '../../../core/values/path.ts'
import { sessionOpened } from './view/view-slice.ts'

/** The value whose line the Trace tab shows, while that entry is selected. */
const initialState: { asked?: { id: number; path: Key[] } } = {}

export const traceSlice = createSlice({
  name: 'trace',
  initialState,
  reducers: {
    writerAsked(state, { payload }: PayloadAction<{ id: number; path: Path } | undefined>) {
      state.asked = payload && { id: payload.id, path: [...payload.path] }
    },
  },
  extraReducers: (builder) => builder.addCase(sessionOpened, () => initialState),
})

export const { writerAsked } = traceSlice.actions
