import { useSyncExternalStore, type ReactNode } from 'react'
import { getActionCount, watchActionCount } from './activity.ts'

export function ActivityFooter(): ReactNode {
  const count = useSyncExternalStore(watchActionCount, getActionCount)
  return (
    <footer className="footer">
      <span>A demo shop for Retrace. Nothing here is for sale.</span>
      <label title="A jump in the inspector never raises this">
        Middleware runs <output aria-live="off">{count}</output>
      </label>
    </footer>
  )
}
