import { createAction, type Dispatch } from '@reduxjs/toolkit'

export const navigated = createAction<{ pathname: string }>('router/navigated')

/** Tells the store where the page opened, and where the Back and Forward buttons lead. */
export function followBrowserHistory(dispatch: Dispatch): void {
  const report = () => dispatch(navigated({ pathname: location.pathname }))
  addEventListener('popstate', report)
  report()
}
