import { Plus } from 'lucide-react'
import type { ReactNode } from 'react'
import { useAppDispatch } from '../../app/hooks.ts'
import type { Product } from '../../types.ts'
import { itemAdded } from './cart-slice.ts'

export function AddToCart({ product: { id, name, price } }: { product: Product }): ReactNode {
  const dispatch = useAppDispatch()
  return (
    <button
      className="button primary"
      aria-label={`Add ${name} to cart`}
      onClick={() => dispatch(itemAdded({ id, name, price }))}
    >
      <Plus size={16} /> Add
    </button>
  )
}
