import type { Command } from '../../../../core/protocol.ts'
import type { Operation } from '../../../../core/recording/records.ts'
import type { AppThunk } from '../../store/root-reducer.ts'
import { client } from '../../store/connection/socket.ts'
import { runTask } from '../../store/tasks/run-task.ts'
import { messageShown } from '../../store/tasks/tasks-slice.ts'
import {
  selectedEntries,
  selectSelection,
  selectDisabledReason,
} from '../../store/view/selectors.ts'
import { entrySelected } from '../../store/view/view-slice.ts'

/** After these the selection goes back to following the app. */
const RESETS_SELECTION = new Set(['continue', 'commit', 'revert', 'reset', 'import'])

type Sent = { ok: true; result: unknown } | { ok: false }

/** Sends a command to the app of the run that is shown, or of `target`, and shows any failure. */
export function sendCommand(command: Command, target?: string): AppThunk<Promise<Sent>> {
  return async (dispatch, getState) => {
    const session = target ?? getState().view.session!
    const disabledReason = target
      ? undefined
      : selectDisabledReason(getState(), command.type as Operation)
    if (disabledReason) {
      dispatch(messageShown({ text: disabledReason }))
      return { ok: false }
    }
    const { message } = getState().tasks
    const sent = await dispatch(
      runTask(`The ${command.type}`, async ({ signal, onProgress }): Promise<Sent> => {
        signal.onabort = () => client.command(session, { type: 'cancel' }).catch(() => {})
        return { ok: true, result: await client.command(session, command, onProgress) }
      }),
    )
    if (!sent) return { ok: false }
    // An earlier failure would now seem to be this command's.
    if (message?.isError && message === getState().tasks.message) dispatch(messageShown(undefined))
    if (RESETS_SELECTION.has(command.type)) dispatch(entrySelected(null))
    return sent
  }
}

/** Skips the selected entries or, if all are skipped, unskips them. */
export const toggleSkip = (): AppThunk => (dispatch, getState) => {
  const selection = selectSelection(getState())
  const entries = selection ? selectedEntries(selection) : []
  const skipped = entries.some((entry) => !entry.skipped)
  if (entries.length > 0)
    void dispatch(sendCommand({ type: 'skip', ids: entries.map(({ id }) => id), skipped }))
}

export function moveSelected(by: -1 | 1): AppThunk {
  return (dispatch, getState) => {
    const selection = selectSelection(getState())
    if (!selection?.entry) return
    const { entry, position, recording } = selection
    const { entries } = recording.history
    const neighbour = entries[position - 1 + by]
    if (!neighbour) return
    dispatch(entrySelected(entry.id))
    const beforeId = by < 0 ? neighbour.id : (entries[position + 1]?.id ?? null)
    void dispatch(sendCommand({ type: 'reorder', id: entry.id, beforeId }))
  }
}
