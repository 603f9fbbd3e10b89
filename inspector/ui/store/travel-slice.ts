import { createSlice, type PayloadAction } from '@reduxjs/toolkit'
import { runOpened } from './view/view-slice.ts'

interface TravelState {
  /** The position that the app is on its way to. */
  target: number | undefined
  playing: boolean
}

const initialState: TravelState = { target: undefined, playing: false }

export const travelSlice = createSlice({
  name: 'travel',
  initialState,
  reducers: {
    jumpStarted(state, { payload }: PayloadAction<number>) {
      state.target = payload
    },
    jumpEnded(state) {
      state.target = undefined
    },
    playingSet(state, { payload }: PayloadAction<boolean>) {
      state.playing = payload
    },
  },
  extraReducers: (builder) => builder.addCase(runOpened, () => initialState),
})

export const { jumpStarted, jumpEnded, playingSet } = travelSlice.actions
