import { configureStore } from '@reduxjs/toolkit'
import { persistReducer, persistStore } from 'redux-persist'
import storage from 'redux-persist/es/storage'
import reducer from './reducer'

/** Each store that this makes gets actions, whether or not it is rendered. */
export function makeStore() {
  const store = configureStore({
    reducer: persistReducer({ key: 'counter', storage }, reducer),
    middleware: (getDefault) => getDefault({ serializableCheck: false }),
  })
  persistStore(store)
  return store
}
