import { createSlice, type PayloadAction } from '@reduxjs/toolkit'

export const toastSlice = createSlice({
  name: 'toast',
  initialState: { message: null as string | null },
  reducers: {
    toastShown(state, { payload }: PayloadAction<string>) {
      state.message = payload
    },
    toastDismissed(state) {
      state.message = null
    },
  },
})

export const { toastShown, toastDismissed } = toastSlice.actions
