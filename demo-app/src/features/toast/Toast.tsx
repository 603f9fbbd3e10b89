import { Check } from 'lucide-react'
import type { ReactNode } from 'react'
import { useAppSelector } from '../../app/hooks.ts'

export function Toast(): ReactNode {
  const message = useAppSelector((state) => state.toast.message)
  return (
    <div role="status" aria-label="Notification">
      {message && (
        <p className="toast" key={message}>
          <Check size={17} /> {message}
        </p>
      )}
    </div>
  )
}
