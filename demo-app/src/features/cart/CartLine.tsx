import { Minus, Plus, X } from 'lucide-react'
import type { ReactNode } from 'react'
import { Link } from 'react-router'
import { useAppDispatch } from '../../app/hooks.ts'
import { PlantArt } from '../../components/PlantArt.tsx'
import { Price } from '../../components/Price.tsx'
import { itemRemoved, quantityChanged, type CartItem } from './cart-slice.ts'

export function CartLine({ item: { id, name, price, quantity } }: { item: CartItem }): ReactNode {
  const dispatch = useAppDispatch()
  const changeBy = (step: number) => dispatch(quantityChanged({ id, quantity: quantity + step }))
  return (
    <li className="cart-line">
      <PlantArt id={id} />
      <div className="grow">
        <Link to={`/plants/${id}`}>{name}</Link>
        <p className="muted">
          <Price cents={price} /> each
        </p>
      </div>
      <div className="stepper">
        <button
          className="icon"
          aria-label={`One fewer ${name}`}
          disabled={quantity <= 1}
          onClick={() => changeBy(-1)}
        >
          <Minus size={15} />
        </button>
        <output aria-label={`Quantity of ${name}`}>{quantity}</output>
        <button className="icon" aria-label={`One more ${name}`} onClick={() => changeBy(1)}>
          <Plus size={15} />
        </button>
      </div>
      <Price cents={price * quantity} />
      <button
        className="icon"
        aria-label={`Remove ${name}`}
        onClick={() => dispatch(itemRemoved(id))}
      >
        <X size={16} />
      </button>
    </li>
  )
}
