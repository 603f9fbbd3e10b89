import type { ReactNode } from 'react'
import { useAppSelector } from '../../app/hooks.ts'
import { EmptyState } from '../../components/EmptyState.tsx'
import { Price } from '../../components/Price.tsx'
import { CheckoutForm } from '../checkout/CheckoutForm.tsx'
import { selectItems, selectSubtotal } from './cart-slice.ts'
import { CartLine } from './CartLine.tsx'
import { CouponForm } from './CouponForm.tsx'
import { Exercise } from './Exercise.tsx'

export function CartPage(): ReactNode {
  const items = useAppSelector(selectItems)
  const subtotal = useAppSelector(selectSubtotal)
  const total = useAppSelector((state) => state.cart.total)
  const order = useAppSelector((state) => state.checkout.order)

  if (items.length === 0) {
    if (!order) return <EmptyState title="Your cart is empty" />
    return (
      <EmptyState title="Thank you">
        <p className="muted">
          Order {order.number} for <Price cents={order.total} /> is on its way.
        </p>
      </EmptyState>
    )
  }
  return (
    <>
      <h1>Your cart</h1>
      <div className="cart">
        <ul className="panel lines" aria-label="Cart">
          {items.map((item) => (
            <CartLine key={item.id} item={item} />
          ))}
        </ul>
        <section className="panel summary" aria-label="Summary">
          <label className="row muted">
            <span className="grow">Subtotal</span>
            <output>
              <Price cents={subtotal} />
            </output>
          </label>
          <CouponForm />
          <div className="row total">
            <label className="grow" htmlFor="total">
              Total
            </label>
            <output id="total">
              <Price cents={total} />
            </output>
          </div>
          <CheckoutForm />
        </section>
        <Exercise />
      </div>
    </>
  )
}
