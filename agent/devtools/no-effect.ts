// What Redux DevTools has and Retrace does not. Each says so once, when it is used.

import { defineField } from '../../core/values/fields.ts'
import { hint, later } from '../host.ts'
import type { RetraceOptions } from '../options.ts'
import { Listeners } from './listeners.ts'

export function explainOptions({ autoPause, type }: RetraceOptions): void {
  // The LogOnly enhancers, which give this `type`, set the option by themselves.
  if (autoPause && type !== 'redux')
    hint('autoPause does nothing: actions are recorded whether or not a window is open.')
}

export function notifyErrors(): void {
  hint(
    "notifyErrors() does nothing: there are no notifications. A reducer's error is on its entry.",
  )
}

export function disconnect(): void {
  // A Jotai hook that unmounts calls this and then unsubscribes, which is all that it needs.
  const { removals } = Listeners
  later(() => {
    if (Listeners.removals > removals) return
    hint(
      'disconnect() does nothing, as it would cut off every store on the page. Use unsubscribe() or close() on one connection.',
    )
  })
}

export function explainLiftedStore<Store extends object>(store: Store): Store {
  if ('liftedStore' in store) return store
  return Object.defineProperty(store, 'liftedStore', {
    configurable: true,
    get: () =>
      hint('store.liftedStore is undefined, as the history is no store here. Use store.retrace.'),
    set: (value) => defineField(store, 'liftedStore', value),
  })
}
