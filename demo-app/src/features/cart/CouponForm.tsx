import { Tag, X } from 'lucide-react'
import { useState, type ReactNode, type SubmitEvent } from 'react'
import { useAppDispatch, useAppSelector } from '../../app/hooks.ts'
import { couponApplied, couponRemoved } from './cart-slice.ts'
import { findCoupon } from './coupons.ts'

export function CouponForm(): ReactNode {
  const dispatch = useAppDispatch()
  const applied = useAppSelector((state) => state.cart.coupon)
  const [code, setCode] = useState('')
  const [unknown, setUnknown] = useState(false)

  function apply(event: SubmitEvent) {
    event.preventDefault()
    const coupon = findCoupon(code)
    setUnknown(!coupon)
    if (!coupon) return
    dispatch(couponApplied(coupon))
    setCode('')
  }

  if (applied) {
    return (
      <p className="row coupon">
        <Tag size={16} />
        <span className="grow">
          {applied.code}: {applied.discount} off
        </span>
        <button
          className="icon"
          aria-label="Remove coupon"
          onClick={() => dispatch(couponRemoved())}
        >
          <X size={16} />
        </button>
      </p>
    )
  }
  return (
    <>
      <form className="row" onSubmit={apply}>
        <input
          className="grow"
          aria-label="Coupon code"
          placeholder="Try SPRING10"
          value={code}
          onChange={(event) => setCode(event.target.value)}
        />
        <button className="button">Apply</button>
      </form>
      {unknown && (
        <p className="error" role="alert">
          That is not a coupon. Try SPRING10.
        </p>
      )}
    </>
  )
}
