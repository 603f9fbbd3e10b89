import { createSlice } from '@reduxjs/toolkit'

export const cart = createSlice({
  name: 'cart',
  initialState: { total: 0 },
  reducers: {
    added(state, action) {
      state.total += Number(action.payload)
    },
  },
})
