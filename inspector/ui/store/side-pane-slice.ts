import { createSlice, type PayloadAction } from '@reduxjs/toolkit'
import type { Key, Path } from '../../../core/values/path.ts'
import { runOpened } from './view/view-slice.ts'

interface Breaks {
  paths: string[]
  selectors: string[]
}

interface SidePaneState {
  /** The value whose history is listed: the one at `path` in the state after the entry `id`. */
  blame?: { path: Key[]; id: number }
  /** What stops the app's debugger when it changes. */
  breaks: Breaks
}

const initialState: SidePaneState = { breaks: { paths: [], selectors: [] } }

/** What the side pane holds for the run that is shown. Watches outlast it, in their own slice. */
export const sidePaneSlice = createSlice({
  name: 'sidePane',
  initialState,
  reducers: {
    blameAsked(state, { payload }: PayloadAction<{ path: Path; id: number } | undefined>) {
      state.blame = payload && { path: [...payload.path], id: payload.id }
    },
    breaksSet(state, { payload }: PayloadAction<Breaks>) {
      state.breaks = payload
    },
  },
  extraReducers: (builder) => builder.addCase(runOpened, () => initialState),
})

export const { blameAsked, breaksSet } = sidePaneSlice.actions
