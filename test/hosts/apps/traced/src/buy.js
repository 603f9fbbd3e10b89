import { cart } from './cart.js'
import { store } from './store.js'

export function buy() {
  const price = '5 EUR'
  store.dispatch(cart.actions.added(price))
}

export function refund() {
  store.dispatch(cart.actions.added(-5))
}
