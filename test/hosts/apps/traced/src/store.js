import { configureStore } from '@reduxjs/toolkit'
import { retrace } from 'redux-retrace'
import { cart } from './cart.js'
import { url } from './inspector.js'

export const store = configureStore({
  reducer: { cart: cart.reducer },
  enhancers: (getDefault) => getDefault().prepend(retrace({ url, name: 'cart' })),
})
