import { Bug } from 'lucide-react'
import type { ReactNode } from 'react'
import { useAppDispatch, useAppSelector } from '../../app/hooks.ts'
import { exerciseToggled } from './cart-slice.ts'

export function Exercise(): ReactNode {
  const dispatch = useAppDispatch()
  const on = useAppSelector((state) => state.cart.couponBug)
  return (
    <section className="panel exercise" aria-label="Exercise">
      <label className="row">
        <Bug size={18} />
        <strong className="grow">Exercise: coupon bug</strong>
        <input
          type="checkbox"
          role="switch"
          checked={on}
          onChange={(event) => dispatch(exerciseToggled(event.target.checked))}
        />
      </label>
      <p>
        Switch it on and apply <code>SPRING10</code>: the total turns to NaN. In the inspector, find
        the action that did it. Then mend <code>cart-slice.ts</code> and press Replay.
      </p>
    </section>
  )
}
