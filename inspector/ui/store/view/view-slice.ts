import { createSlice, type PayloadAction } from '@reduxjs/toolkit'

/** What the window is looking at. All of it lives in the address too. */
export interface ViewState {
  /** The id of the run that is shown. */
  session: string | null
  /** The selected entry's id; null follows the entry that the app is at. */
  entry: number | null
  /** The other end of a range, which the selected entry is compared with. */
  from: number | null
  tab: string
  filter: string
}

export const initialView: ViewState = {
  session: null,
  entry: null,
  from: null,
  tab: 'diff',
  filter: '',
}

export const viewSlice = createSlice({
  name: 'view',
  initialState: initialView,
  reducers: {
    addressChanged: (_, { payload }: PayloadAction<ViewState>) => payload,
    runOpened(state, { payload }: PayloadAction<string | null>) {
      if (state.session !== payload)
        Object.assign(state, { session: payload, entry: null, from: null })
    },
    entrySelected(state, { payload }: PayloadAction<number | null>) {
      state.entry = payload
      state.from = null
    },
    rangeSelected(state, { payload }: PayloadAction<{ from: number; entry: number }>) {
      state.entry = payload.entry
      state.from = payload.from === payload.entry ? null : payload.from
    },
    tabChosen(state, { payload }: PayloadAction<string>) {
      state.tab = payload
    },
    filterChanged(state, { payload }: PayloadAction<string>) {
      state.filter = payload
    },
  },
})

export const { addressChanged, runOpened, entrySelected, rangeSelected, tabChosen, filterChanged } =
  viewSlice.actions
