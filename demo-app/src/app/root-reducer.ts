import { combineSlices } from '@reduxjs/toolkit'
import { authSlice } from '../features/auth/auth-slice.ts'
import { cartSlice } from '../features/cart/cart-slice.ts'
import { catalogApi } from '../features/catalog/catalog-api.ts'
import { checkoutSlice } from '../features/checkout/checkout-slice.ts'
import { listSlice } from '../features/list/list-slice.ts'
import { routerSlice } from '../features/router/router-slice.ts'
import { searchSlice } from '../features/search/search-slice.ts'
import { toastSlice } from '../features/toast/toast-slice.ts'

/** It needs no browser, so `retrace verify --reducer` can load this file. */
const rootReducer = combineSlices(
  routerSlice,
  authSlice,
  cartSlice,
  checkoutSlice,
  listSlice,
  searchSlice,
  toastSlice,
  catalogApi,
)

export default rootReducer

export type RootState = ReturnType<typeof rootReducer>
