import { createSlice, type PayloadAction } from '@reduxjs/toolkit'

interface ReplayState {
  /** The run whose last replay changed nothing, perhaps because its store has an old reducer. */
  mayBeStale: string | undefined
  /** The run for which the person wants no offer. */
  dismissed: string | undefined
}

const initialState: ReplayState = { mayBeStale: undefined, dismissed: undefined }

export const replaySlice = createSlice({
  name: 'replay',
  initialState,
  reducers: {
    replayEnded(state, { payload }: PayloadAction<{ session: string; mayBeStale: boolean }>) {
      state.mayBeStale = payload.mayBeStale ? payload.session : undefined
    },
    offerDismissed(state, { payload }: PayloadAction<string>) {
      state.mayBeStale = undefined
      state.dismissed = payload
    },
  },
})

export const { replayEnded, offerDismissed } = replaySlice.actions
