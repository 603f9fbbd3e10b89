import type { ButtonHTMLAttributes, ReactNode } from 'react'
import { useAppDispatch } from '../../store/hooks.ts'
import { messageShown } from '../../store/tasks/tasks-slice.ts'

interface Props extends ButtonHTMLAttributes<HTMLButtonElement> {
  /** Why it cannot be used now. It stays focusable, and says this when pointed at or pressed. */
  off?: string | undefined
}

export function Button({ off, title, onClick, className = 'btn', ...rest }: Props): ReactNode {
  const dispatch = useAppDispatch()
  return (
    <button
      type="button"
      {...rest}
      className={className}
      title={off ?? title}
      aria-disabled={off ? true : undefined}
      onClick={(event) => {
        event.stopPropagation()
        if (off) dispatch(messageShown({ text: off }))
        else onClick?.(event)
      }}
    />
  )
}
