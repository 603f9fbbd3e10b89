import type { ReactNode } from 'react'

const dollars = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD' })

export function Price({ cents }: { cents: number }): ReactNode {
  return (
    <span className={Number.isNaN(cents) ? 'price error' : 'price'}>
      {dollars.format(cents / 100)}
    </span>
  )
}
