import { X } from 'lucide-react'
import { type ReactNode, useEffect } from 'react'
import { useAppDispatch, useAppSelector } from '../../store/hooks.ts'
import { cancelTask } from '../../store/tasks/run-task.ts'
import { messageShown } from '../../store/tasks/tasks-slice.ts'

const MESSAGE_MS = 5000

/** Slow tasks and the latest message. An error stays until it is dismissed. */
export function Toasts(): ReactNode {
  const dispatch = useAppDispatch()
  const { slow, message } = useAppSelector(({ tasks }) => tasks)
  useEffect(() => {
    if (!message || message.isError || message.stays) return
    const timer = setTimeout(() => dispatch(messageShown(undefined)), MESSAGE_MS)
    return () => clearTimeout(timer)
  }, [message, dispatch])

  return (
    <div className="toasts" role="status" aria-label="Messages">
      {slow.map(({ id, label, progress }) => (
        <div key={id} className="toast">
          <span>{label}…</span>
          <progress className="grow" aria-label={label} value={progress} />
          <button className="btn" onClick={() => cancelTask(id)}>
            Cancel
          </button>
        </div>
      ))}
      {message && (
        <div className={`toast ${message.isError ? 'failed' : ''}`}>
          <span className="grow">{message.text}</span>
          <button
            className="flat icon"
            aria-label="Dismiss"
            onClick={() => dispatch(messageShown(undefined))}
          >
            <X size={14} />
          </button>
        </div>
      )}
    </div>
  )
}
