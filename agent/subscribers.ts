import type { Channel } from './connection/channel.ts'

export type Subscribe = (listener: () => void) => () => void

/** Enough to tell two stores apart, so that a list of a thousand subscribed rows sends nothing. */
const MOST_REPORTED = 10

/**
 * Wraps a store's `subscribe` to tell the server how many listen. Of the two stores that StrictMode
 * makes, React 18 keeps the second and React 19 the first; before any action, only this tells which.
 */
export function countSubscribers(subscribe: Subscribe, channel: Channel | undefined): Subscribe {
  let count = 0
  const add = (change: number): void => {
    count += change
    channel?.reportSubscribers(Math.min(count, MOST_REPORTED))
  }
  return (...args) => {
    const unsubscribe = subscribe(...args)
    let isSubscribed = true
    add(1)
    return () => {
      unsubscribe()
      if (isSubscribed) add(-1)
      isSubscribed = false
    }
  }
}
