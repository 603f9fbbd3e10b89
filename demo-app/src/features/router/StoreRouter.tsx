import { useEffect, useMemo, type ReactNode } from 'react'
import { createPath, Router, type Navigator, type To } from 'react-router'
import { useAppDispatch, useAppSelector } from '../../app/hooks.ts'
import { navigated } from './navigation.ts'
import { selectPathname } from './router-slice.ts'

const createHref = (to: To) => (typeof to === 'string' ? to : createPath(to))

/** React Router with the store as the source of the location, so that a jump changes the page. */
export function StoreRouter({ children }: { children: ReactNode }): ReactNode {
  const dispatch = useAppDispatch()
  const pathname = useAppSelector(selectPathname)

  const navigator = useMemo((): Navigator => {
    const move = (method: 'pushState' | 'replaceState') => (to: To) => {
      history[method](null, '', createHref(to))
      dispatch(navigated({ pathname: location.pathname }))
      scrollTo(0, 0)
    }
    return {
      createHref,
      push: move('pushState'),
      replace: move('replaceState'),
      go: (delta) => history.go(delta),
    }
  }, [dispatch])

  // After a jump the address bar follows the store. replaceState fires no event, so nothing echoes.
  useEffect(() => {
    if (location.pathname !== pathname) history.replaceState(null, '', pathname)
  }, [pathname])

  return (
    <Router location={{ pathname }} navigator={navigator}>
      {children}
    </Router>
  )
}
