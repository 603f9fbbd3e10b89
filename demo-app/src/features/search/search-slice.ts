import { createAsyncThunk, createSelector, createSlice, type PayloadAction } from '@reduxjs/toolkit'
import { request } from '../../app/request.ts'
import type { Category } from '../../types.ts'
import { catalogApi } from '../catalog/catalog-api.ts'

export const searchProducts = createAsyncThunk('search/searchProducts', (query: string) =>
  request<string[]>(`search?q=${encodeURIComponent(query)}`),
)

interface SearchState {
  query: string
  category: Category | 'All'
  /** Product ids, or null with nothing searched for. */
  matches: string[] | null
  /** Answers arrive out of order, and only the newest request's counts. */
  awaitedRequest: string | null
}

const initialState: SearchState = {
  query: '',
  category: 'All',
  matches: null,
  awaitedRequest: null,
}

export const searchSlice = createSlice({
  name: 'search',
  initialState,
  reducers: {
    queryChanged(state, { payload }: PayloadAction<string>) {
      state.query = payload
      state.awaitedRequest = null
      if (!payload.trim()) state.matches = null
    },
    categoryChosen(state, { payload }: PayloadAction<SearchState['category']>) {
      state.category = payload
    },
  },
  extraReducers: (builder) => {
    builder
      .addCase(searchProducts.pending, (state, { meta }) => {
        state.awaitedRequest = meta.requestId
      })
      .addMatcher(searchProducts.settled, (state, action) => {
        if (action.meta.requestId !== state.awaitedRequest) return
        state.awaitedRequest = null
        state.matches = searchProducts.fulfilled.match(action) ? action.payload : []
      })
  },
  selectors: {
    selectCategory: (state) => state.category,
    selectMatches: (state) => state.matches,
  },
})

export const { queryChanged, categoryChosen } = searchSlice.actions
const { selectCategory, selectMatches } = searchSlice.selectors

export const selectVisibleProducts = createSelector(
  [catalogApi.endpoints.getProducts.select(), selectCategory, selectMatches],
  ({ data: products = [] }, category, matches) =>
    products
      .filter((product) => category === 'All' || product.category === category)
      .filter((product) => matches?.includes(product.id) ?? true),
)
