import { store } from './store'

globalThis.store = store
