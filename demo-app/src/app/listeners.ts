import { isAnyOf, type ListenerMiddlewareInstance } from '@reduxjs/toolkit'
import { matchPath } from 'react-router'
import { signIn } from '../features/auth/auth-slice.ts'
import { itemAdded } from '../features/cart/cart-slice.ts'
import { catalogApi } from '../features/catalog/catalog-api.ts'
import { navigated } from '../features/router/navigation.ts'
import { queryChanged, searchProducts } from '../features/search/search-slice.ts'
import { toastDismissed, toastShown } from '../features/toast/toast-slice.ts'

const TOAST_MS = 2000

/**
 * The shop's side effects. They follow actions, not renders, so showing an old state starts none.
 * Returns a function that stops them.
 */
export function startListeners({ startListening }: ListenerMiddlewareInstance): () => void {
  const stops = [
    startListening({
      actionCreator: navigated,
      effect: async ({ payload: { pathname } }, { dispatch, take }) => {
        const { getProducts, getReviews } = catalogApi.endpoints
        dispatch(getProducts.initiate(undefined, { subscribe: false }))
        const id = matchPath('/plants/:id', pathname)?.params.id
        if (!id) return
        // Subscribed while the page is open, so that posting a review fetches them again.
        const reviews = dispatch(getReviews.initiate(id))
        await take(navigated.match)
        reviews.unsubscribe()
      },
    }),

    startListening({
      actionCreator: queryChanged,
      effect: ({ payload: query }, { dispatch }) => {
        if (query.trim()) dispatch(searchProducts(query.trim()))
      },
    }),

    startListening({
      matcher: isAnyOf(itemAdded, signIn.fulfilled),
      effect: async (action, { dispatch, delay, cancelActiveListeners }) => {
        cancelActiveListeners()
        const message = itemAdded.match(action)
          ? `${action.payload.name} is in your cart`
          : 'You are signed in'
        dispatch(toastShown(message))
        await delay(TOAST_MS)
        dispatch(toastDismissed())
      },
    }),
  ]
  return () => stops.forEach((stop) => stop())
}
