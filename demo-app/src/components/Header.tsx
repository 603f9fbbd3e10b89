import { ShoppingBag } from 'lucide-react'
import type { ReactNode } from 'react'
import { Link, NavLink } from 'react-router'
import { useAppSelector } from '../app/hooks.ts'
import { selectUser } from '../features/auth/auth-slice.ts'
import { selectItemCount } from '../features/cart/cart-slice.ts'
import leaf from '../leaf.svg'

export function Header(): ReactNode {
  const count = useAppSelector(selectItemCount)
  const user = useAppSelector(selectUser)
  return (
    <header className="header">
      <Link className="brand" to="/">
        <img src={leaf} alt="" /> Sprout
      </Link>
      <nav aria-label="Main">
        <NavLink to="/" end>
          Plants
        </NavLink>
        <NavLink to="/list">Shopping list</NavLink>
        <NavLink to="/login">{user ? 'Account' : 'Sign in'}</NavLink>
        <NavLink to="/cart">
          <ShoppingBag size={17} /> Cart <span className="badge">{count}</span>
        </NavLink>
      </nav>
    </header>
  )
}
