import { createSlice, type PayloadAction } from '@reduxjs/toolkit'
import type { Key, Path } from '../../../core/values/path.ts'
import { runOpened } from './view/view-slice.ts'

/** The value whose line the Trace tab shows, while that entry is selected. */
const initialState: { writtenLine?: { id: number; path: Key[] } } = {}

export const traceSlice = createSlice({
  name: 'trace',
  initialState,
  reducers: {
    writtenLineAsked(state, { payload }: PayloadAction<{ id: number; path: Path } | undefined>) {
      state.writtenLine = payload && { id: payload.id, path: [...payload.path] }
    },
  },
  extraReducers: (builder) => builder.addCase(runOpened, () => initialState),
})

export const { writtenLineAsked } = traceSlice.actions
