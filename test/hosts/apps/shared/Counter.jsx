'use client'
import { useEffect, useState } from 'react'
import { Provider, useDispatch, useSelector } from 'react-redux'
import { makeStore } from './make-store'

/** Makes a store for each render on the server, and two under StrictMode. */
export function StoreProvider({ children }) {
  const [store] = useState(makeStore)
  return <Provider store={store}>{children}</Provider>
}

export function Counter() {
  const count = useSelector((state) => state.count)
  const dispatch = useDispatch()
  const [isHydrated, setHydrated] = useState(false)
  useEffect(() => setHydrated(true), [])
  return (
    <main>
      <output>{count}</output>
      <button
        disabled={!isHydrated}
        onClick={() => dispatch({ type: 'counter/added', payload: 1 })}
      >
        Add
      </button>
    </main>
  )
}
