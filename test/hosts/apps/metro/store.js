import { makeStore } from './make-store'

export const store = makeStore()
