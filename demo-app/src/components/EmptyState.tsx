import type { ReactNode } from 'react'
import { Link } from 'react-router'
import { PlantArt } from './PlantArt.tsx'

export function EmptyState({
  title,
  children,
}: {
  title: string
  children?: ReactNode
}): ReactNode {
  return (
    <section className="empty">
      <PlantArt id="money-plant" />
      <h1>{title}</h1>
      {children}
      <Link className="button primary" to="/">
        Browse the plants
      </Link>
    </section>
  )
}
