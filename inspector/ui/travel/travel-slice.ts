import { createSlice, type PayloadAction } from '@reduxjs/toolkit'
import { sessionOpened } from '../view/view-slice.ts'

interface TravelState {
  /** The position that the app is on its way to. */
  target: number | undefined
  /** The app shows a state that was rebuilt from the recording. */
  sentBack: boolean
  playing: boolean
}

const initialState: TravelState = { target: undefined, sentBack: false, playing: false }

export const travelSlice = createSlice({
  name: 'travel',
  initialState,
  reducers: {
    jumpStarted(state, { payload }: PayloadAction<number>) {
      state.target = payload
    },
    jumpEnded(state, { payload }: PayloadAction<{ sentBack: boolean }>) {
      state.target = undefined
      state.sentBack = payload.sentBack
    },
    playingSet(state, { payload }: PayloadAction<boolean>) {
      state.playing = payload
    },
  },
  extraReducers: (builder) => builder.addCase(sessionOpened, () => initialState),
})

export const { jumpStarted, jumpEnded, playingSet } = travelSlice.actions
