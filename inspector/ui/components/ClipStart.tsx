import type { ReactNode } from 'react'

interface Props {
  text: string
  title?: string
  className?: string
}

/** A text that loses its start where there is no room, as a path says most at its end. */
export function ClipStart({ text, title = text, className = '' }: Props): ReactNode {
  return (
    <span className={`clip clip-start ${className}`} title={title}>
      <bdi>{text}</bdi>
    </span>
  )
}
