import { createSlice, type PayloadAction } from '@reduxjs/toolkit'
import type { Key, Path } from '../../../core/values/path.ts'
import { runOpened } from './view/view-slice.ts'

interface TreeState {
  /** The subtree that the Diff and State tabs are narrowed to. */
  focus: Key[]
  /** The State tab opens and shows this path whenever it is replaced. */
  revealed: Key[] | undefined
  search: string
}

const initialState: TreeState = { focus: [], revealed: undefined, search: '' }

export const treeSlice = createSlice({
  name: 'tree',
  initialState,
  reducers: {
    focused(state, { payload }: PayloadAction<Path>) {
      state.focus = [...payload]
      state.revealed = undefined
    },
    pathRevealed(state, { payload }: PayloadAction<Path>) {
      state.revealed = [...payload]
      state.focus = []
    },
    searchChanged(state, { payload }: PayloadAction<string>) {
      state.search = payload
    },
  },
  extraReducers: (builder) => builder.addCase(runOpened, () => initialState),
})

export const { focused, pathRevealed, searchChanged } = treeSlice.actions
