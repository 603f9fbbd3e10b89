import { createAsyncThunk, createSlice, type PayloadAction } from '@reduxjs/toolkit'
import { request } from '../../app/request.ts'
import type { Card, Order, OrderRequest } from '../../types.ts'
import { navigated } from '../router/navigation.ts'

export const placeOrder = createAsyncThunk('checkout/placeOrder', (order: OrderRequest) =>
  request<Order>('orders', order),
)

interface CheckoutState {
  card: Card
  pending: boolean
  error: string | null
  order: Order | null
}

const initialState: CheckoutState = { card: 'working', pending: false, error: null, order: null }

export const checkoutSlice = createSlice({
  name: 'checkout',
  initialState,
  reducers: {
    cardChosen(state, { payload }: PayloadAction<Card>) {
      state.card = payload
      state.error = null
    },
  },
  extraReducers: (builder) => {
    builder
      .addCase(placeOrder.pending, (state) => {
        state.pending = true
        state.error = null
      })
      .addCase(placeOrder.fulfilled, (state, { payload }) => {
        state.pending = false
        state.order = payload
      })
      .addCase(placeOrder.rejected, (state, { error }) => {
        state.pending = false
        state.error = error.message ?? 'The order failed.'
      })
      .addCase(navigated, (state) => {
        state.error = null
        state.order = null
      })
  },
})

export const { cardChosen } = checkoutSlice.actions
