import { createSlice } from '@reduxjs/toolkit'
import { navigated } from './navigation.ts'

export const routerSlice = createSlice({
  name: 'router',
  initialState: { pathname: '/' },
  reducers: {},
  extraReducers: (builder) => {
    builder.addCase(navigated, (state, { payload }) => {
      state.pathname = payload.pathname
    })
  },
  selectors: { selectPathname: (state) => state.pathname },
})

export const { selectPathname } = routerSlice.selectors
