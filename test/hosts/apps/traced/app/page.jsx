'use client'
import { useEffect } from 'react'
import { buy, refund } from '../src/buy.js'
import { cart } from '../src/cart.js'
import { store } from '../src/store.js'

export default function Page() {
  function tip() {
    store.dispatch(cart.actions.added(1))
  }
  useEffect(() => void Object.assign(globalThis, { buy, refund, tip }))
  return <p>first</p>
}
