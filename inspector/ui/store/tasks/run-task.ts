import { messageOf } from '../../../../core/values/opaque.ts'
import type { AppThunk } from '../root-reducer.ts'
import { messageShown, taskEnded, taskProgressed } from './tasks-slice.ts'

const SLOW_MS = 400

export interface TaskContext {
  signal: AbortSignal
  onProgress(done: number, total: number): void
}

const running = new Map<number, AbortController>()
let lastId = 0

/**
 * Runs work that may fail or take long. A slow task shows its progress and a way to cancel it; a
 * failure is shown to the user and resolves with undefined.
 */
export function runTask<T>(
  label: string,
  work: (context: TaskContext) => Promise<T>,
): AppThunk<Promise<T | undefined>> {
  return async (dispatch) => {
    const id = ++lastId
    const controller = new AbortController()
    running.set(id, controller)
    let progress: number | undefined
    const timer = setInterval(() => dispatch(taskProgressed({ id, label, progress })), SLOW_MS)
    try {
      const { signal } = controller
      return await work({ signal, onProgress: (done, total) => (progress = done / (total || 1)) })
    } catch (error) {
      const message = controller.signal.aborted
        ? { text: `${label} was cancelled.` }
        : { text: `${label} failed: ${messageOf(error)}`, isError: true }
      dispatch(messageShown(message))
      return undefined
    } finally {
      clearInterval(timer)
      running.delete(id)
      dispatch(taskEnded(id))
    }
  }
}

export function cancelTask(id: number): void {
  running.get(id)?.abort()
}

export function copyText(text: () => string, what: string): AppThunk<Promise<void>> {
  return (dispatch) =>
    dispatch(
      runTask('Copying', async () => {
        if (!navigator.clipboard)
          throw new Error('the browser allows it on localhost or https only.')
        await navigator.clipboard.writeText(text())
        dispatch(messageShown({ text: `Copied ${what}.` }))
      }),
    )
}
