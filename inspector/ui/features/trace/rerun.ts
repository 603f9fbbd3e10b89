import type { Stepped } from '../../../../core/protocol.ts'
import type { Path } from '../../../../core/values/path.ts'
import { client } from '../../store/connection/socket.ts'
import type { AppThunk } from '../../store/root-reducer.ts'
import { runTask } from '../../store/tasks/run-task.ts'
import { messageShown } from '../../store/tasks/tasks-slice.ts'
import { writtenLineAsked } from '../../store/trace-slice.ts'
import { entrySelected, tabChosen } from '../../store/view/view-slice.ts'

const NOT_PAUSED =
  "No debugger stopped. Open the app's developer tools first; if they ignore node_modules, set a breakpoint in the reducer."

/** Goes to the line that wrote a value in an entry. */
export function showWrittenLine(id: number, path: Path): AppThunk {
  return (dispatch) => {
    dispatch(entrySelected(id))
    dispatch(writtenLineAsked({ id, path }))
    dispatch(tabChosen('trace'))
  }
}

export function stepInto(id: number): AppThunk<Promise<void>> {
  return async (dispatch, getState) => {
    const step = () => client.command(getState().view.session!, { type: 'step', id })
    const result = (await dispatch(runTask('Stepping in the app', step))) as Stepped | undefined
    if (result && !result.paused) dispatch(messageShown({ text: NOT_PAUSED }))
  }
}
