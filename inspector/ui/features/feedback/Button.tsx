import type { ButtonHTMLAttributes, ReactNode } from 'react'
import { useAppDispatch } from '../../store/hooks.ts'
import { messageShown } from '../../store/tasks/tasks-slice.ts'

interface Props extends ButtonHTMLAttributes<HTMLButtonElement> {
  /** Why it cannot be used now. It stays focusable, and says this when pointed at or pressed. */
  disabledReason?: string | undefined
}

export function Button({
  disabledReason,
  title,
  onClick,
  className = 'btn',
  ...rest
}: Props): ReactNode {
  const dispatch = useAppDispatch()
  return (
    <button
      type="button"
      {...rest}
      className={className}
      title={disabledReason ?? title}
      aria-disabled={disabledReason ? true : undefined}
      onClick={(event) => {
        event.stopPropagation()
        if (disabledReason) dispatch(messageShown({ text: disabledReason }))
        else onClick?.(event)
      }}
    />
  )
}
