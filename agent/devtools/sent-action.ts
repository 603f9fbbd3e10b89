import { timeOf } from '../../core/files/redux-devtools/parse.ts'
import type { Action } from '../../core/history/entry.ts'
import { isFields } from '../../core/values/expect.ts'
import { guarded } from '../host.ts'
import type { RetraceOptions } from '../options.ts'

/** Reads the first argument of `send`: a type, an action, or an action in a wrapper with its time. */
export function readSentAction(
  sent: unknown,
  { getActionType }: RetraceOptions,
): { action: Action; time: number | undefined } {
  const named = (getActionType && guarded(() => getActionType(sent), 'getActionType')) ?? sent
  if (isFields(named) && named.action) {
    const isWrapper = named.type === 'PERFORM_ACTION' || (!named.type && 'timestamp' in named)
    if (isWrapper) return { action: actionFrom(named.action), time: timeOf(named) }
  }
  const keepsFields = !isFields(named) && isFields(sent)
  const action = keepsFields ? { ...sent, type: String(named) } : actionFrom(named)
  return { action, time: undefined }
}

function actionFrom(action: unknown): Action {
  if (!isFields(action)) return { type: String(action) }
  return action.type ? (action as Action) : { ...action, type: 'update' }
}
