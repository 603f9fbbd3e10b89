import type { Middleware } from '@reduxjs/toolkit'

// The count lives outside the store on purpose: time travel must neither rewind nor raise it.
let count = 0
const watchers = new Set<() => void>()

export const countActions: Middleware = () => (next) => (action) => {
  count++
  watchers.forEach((notify) => notify())
  return next(action)
}

export const getActionCount = (): number => count

export function watchActionCount(notify: () => void): () => void {
  watchers.add(notify)
  return () => watchers.delete(notify)
}
