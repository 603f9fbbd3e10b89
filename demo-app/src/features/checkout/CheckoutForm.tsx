import type { ReactNode, SubmitEvent } from 'react'
import { useAppDispatch, useAppSelector } from '../../app/hooks.ts'
import type { Card } from '../../types.ts'
import { selectItems } from '../cart/cart-slice.ts'
import { cardChosen, placeOrder } from './checkout-slice.ts'

export function CheckoutForm(): ReactNode {
  const dispatch = useAppDispatch()
  const { card, pending, error } = useAppSelector((state) => state.checkout)
  const items = useAppSelector(selectItems)
  const total = useAppSelector((state) => state.cart.total)

  function submit(event: SubmitEvent) {
    event.preventDefault()
    dispatch(
      placeOrder({ card, total, items: items.map(({ id, quantity }) => ({ id, quantity })) }),
    )
  }

  return (
    <form className="stack" onSubmit={submit}>
      <label className="field">
        Pay with
        <select value={card} onChange={(event) => dispatch(cardChosen(event.target.value as Card))}>
          <option value="working">A card that works</option>
          <option value="declined">A card that is declined</option>
        </select>
      </label>
      {error && (
        <p className="error" role="alert">
          {error}
        </p>
      )}
      <button className="button primary" disabled={pending}>
        {pending ? 'Placing order…' : 'Place order'}
      </button>
    </form>
  )
}
