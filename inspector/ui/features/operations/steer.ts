import type { Command } from '../../../../core/protocol.ts'
import type { Operation } from '../../../../core/recording/records.ts'
import type { AppThunk } from '../../store/root-reducer.ts'
import { client } from '../../store/connection/socket.ts'
import { runTask } from '../../store/tasks/run-task.ts'
import { messageShown } from '../../store/tasks/tasks-slice.ts'
import { selectedEntries, selectSelection, selectWhyOff } from '../../store/view/selectors.ts'
import { entrySelected } from '../../store/view/view-slice.ts'

const RESTARTS = ['continue', 'commit', 'revert', 'reset', 'import']

/** Has the app do something. Resolves with its result in a list, or undefined if that failed. */
export function steer(command: Command, target?: string): AppThunk<Promise<[unknown] | undefined>> {
  return async (dispatch, getState) => {
    const session = target ?? getState().view.session!
    const off = !target && selectWhyOff(getState(), command.type as Operation)
    if (off) return void dispatch(messageShown({ text: off }))
    const result = await dispatch(
      runTask(`The ${command.type}`, async ({ signal, onProgress }): Promise<[unknown]> => {
        signal.onabort = () => client.command(session, { type: 'cancel' }).catch(() => {})
        return [await client.command(session, command, onProgress)]
      }),
    )
    if (result && RESTARTS.includes(command.type)) dispatch(entrySelected(null))
    return result
  }
}

/** Skips the selected entries or, if all are skipped, takes them in again. */
export const toggleSkip = (): AppThunk => (dispatch, getState) => {
  const selection = selectSelection(getState())
  const entries = selection ? selectedEntries(selection) : []
  const skipped = entries.some((entry) => !entry.skipped)
  if (entries.length > 0)
    void dispatch(steer({ type: 'skip', ids: entries.map(({ id }) => id), skipped }))
}

export function moveSelected(by: -1 | 1): AppThunk {
  return (dispatch, getState) => {
    const { entry, position, recording } = selectSelection(getState()) ?? {}
    const entries = recording?.history.entries
    if (!entry || !entries?.[position! - 1 + by]) return
    dispatch(entrySelected(entry.id))
    const beforeId = entries[by < 0 ? position! - 2 : position! + 1]?.id ?? null
    void dispatch(steer({ type: 'reorder', id: entry.id, beforeId }))
  }
}
