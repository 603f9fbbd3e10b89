import { createEntityAdapter, createSlice, type PayloadAction } from '@reduxjs/toolkit'
import type { Product } from '../../types.ts'
import { placeOrder } from '../checkout/checkout-slice.ts'
import type { Coupon } from './coupons.ts'

export interface CartItem extends Pick<Product, 'id' | 'name' | 'price'> {
  quantity: number
}

const items = createEntityAdapter<CartItem>()
const { selectAll } = items.getSelectors()

const initialState = items.getInitialState({
  coupon: null as Coupon | null,
  total: 0,
  couponBug: false,
})

type CartState = typeof initialState

function subtotalOf(cart: CartState): number {
  return Object.values(cart.entities).reduce((sum, item) => sum + item.price * item.quantity, 0)
}

function percentOff({ coupon, couponBug }: CartState): number {
  if (!coupon) return 0
  // The exercise: Number('10%') is NaN. Change it to parseFloat, save, and press Replay.
  if (couponBug) return Number(coupon.discount)
  return parseFloat(coupon.discount)
}

function updateTotal(cart: CartState): void {
  cart.total = Math.round(subtotalOf(cart) * (1 - percentOff(cart) / 100))
}

export const cartSlice = createSlice({
  name: 'cart',
  initialState,
  reducers: {
    itemAdded(cart, { payload }: PayloadAction<Omit<CartItem, 'quantity'>>) {
      const quantity = (cart.entities[payload.id]?.quantity ?? 0) + 1
      items.upsertOne(cart, { ...payload, quantity })
      updateTotal(cart)
    },
    quantityChanged(
      cart,
      { payload: { id, quantity } }: PayloadAction<Pick<CartItem, 'id' | 'quantity'>>,
    ) {
      items.updateOne(cart, { id, changes: { quantity } })
      updateTotal(cart)
    },
    itemRemoved(cart, { payload: id }: PayloadAction<string>) {
      items.removeOne(cart, id)
      updateTotal(cart)
    },
    couponApplied(cart, { payload }: PayloadAction<Coupon>) {
      cart.coupon = payload
      updateTotal(cart)
    },
    couponRemoved(cart) {
      cart.coupon = null
      updateTotal(cart)
    },
    exerciseToggled(cart, { payload }: PayloadAction<boolean>) {
      cart.couponBug = payload
      cart.coupon = null
      updateTotal(cart)
    },
  },
  extraReducers: (builder) => {
    builder.addCase(placeOrder.fulfilled, ({ couponBug }) => ({ ...initialState, couponBug }))
  },
  selectors: {
    selectItems: selectAll,
    selectItemCount: (cart) => selectAll(cart).reduce((sum, item) => sum + item.quantity, 0),
    selectSubtotal: subtotalOf,
  },
})

export const {
  itemAdded,
  quantityChanged,
  itemRemoved,
  couponApplied,
  couponRemoved,
  exerciseToggled,
} = cartSlice.actions
export const { selectItems, selectItemCount, selectSubtotal } = cartSlice.selectors
