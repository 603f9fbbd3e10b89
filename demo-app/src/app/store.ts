import { configureStore, createListenerMiddleware } from '@reduxjs/toolkit'
import { retrace } from 'redux-retrace'
import { countActions } from '../features/activity/activity.ts'
import { catalogApi } from '../features/catalog/catalog-api.ts'
import { startListeners } from './listeners.ts'
import rootReducer from './root-reducer.ts'
import { selectors } from './selectors.ts'

/** The inspector's ws:// address. Unset, it is Retrace's default; "off" records without one. */
const address: string | undefined = import.meta.env.VITE_RETRACE_URL
const url = address === 'off' ? false : address

const listeners = createListenerMiddleware()

export const store = configureStore({
  reducer: rootReducer,
  middleware: (getDefault) =>
    getDefault().prepend(listeners.middleware).concat(catalogApi.middleware, countActions),
  enhancers: (getDefault) =>
    getDefault().prepend(
      retrace({ name: 'shop', url, redact: ['password'], trace: true, selectors }),
    ),
  devTools: false,
})

export type AppDispatch = typeof store.dispatch

let stopListeners = startListeners(listeners)

// For the browser's console: try `store.retrace.jump(1)`.
Object.assign(window, { store })

// An edited slice reaches this file through these three. Accepting them all keeps the page, and
// with it the history, so that Replay can run the old actions through the new reducer.
if (import.meta.hot) {
  import.meta.hot.accept('./root-reducer.ts', (next) => {
    if (next) store.replaceReducer(next.default)
  })
  import.meta.hot.accept('./listeners.ts', (next) => {
    if (!next) return
    stopListeners()
    stopListeners = next.startListeners(listeners)
  })
  import.meta.hot.accept('./selectors.ts', (next) => Object.assign(selectors, next?.selectors))
}
