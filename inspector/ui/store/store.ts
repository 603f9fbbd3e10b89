import { configureStore, createListenerMiddleware } from '@reduxjs/toolkit'
import { client } from './connection/socket.ts'
import { saveStored } from './settings/storage.ts'
import { pathRevealed } from './tree-slice.ts'
import { hashFromView } from './view/address.ts'
import { tabChosen } from './view/view-slice.ts'
import { storedSlices, rootReducer, type RootState } from './root-reducer.ts'

/** Browsers throttle a page that rewrites its address for each step of a drag. */
const ADDRESS_DELAY_MS = 100

const listeners = createListenerMiddleware<RootState>()

listeners.startListening({
  predicate: (_, now, before) => now.view.session !== before.view.session,
  effect(_, { getState, getOriginalState }) {
    const left = getOriginalState().view.session
    const opened = getState().view.session
    if (left !== null) client.unwatch(left)
    if (opened !== null) client.watch(opened)
  },
})

listeners.startListening({
  predicate: (_, now, before) => now.view !== before.view,
  async effect(_, { getState, delay, unsubscribe, subscribe }) {
    const write = (): void => history.replaceState(null, '', hashFromView(getState().view))
    // Writes at once, then ignores changes for a moment, and writes the last of those.
    const written = getState().view
    write()
    unsubscribe()
    await delay(ADDRESS_DELAY_MS)
    if (getState().view !== written) write()
    subscribe()
  },
})

listeners.startListening({
  actionCreator: pathRevealed,
  effect: (_, { dispatch }) => void dispatch(tabChosen('state')),
})

for (const name of storedSlices) {
  listeners.startListening({
    predicate: (_, now, before) => now[name] !== before[name],
    effect: (_, { getState }) => saveStored(name, getState()[name]),
  })
}

export const store = configureStore({
  reducer: rootReducer,
  middleware: (getDefault) => getDefault().prepend(listeners.middleware),
  devTools: false,
})
