import type { Action } from '../../core/history/entry.ts'
import { causesOf } from '../../core/query/causes.ts'
import type { Recording } from '../../core/recording/recording.ts'
import { printable } from '../../core/text/escape.ts'
import { toSource } from '../../core/text/source.ts'
import { definedFields } from '../../core/values/fields.ts'
import { entryPosition } from './positions.ts'
import type { Answer } from './types.ts'

export function actionAnswer(
  recording: Recording,
  id: number,
): Answer & { json: { action: Action } } {
  const position = entryPosition(recording, id)
  const { action, time, untimed } = recording.history.entries[position - 1]!
  const { cause } = causesOf(recording, position)
  const json = definedFields({
    id,
    type: action.type,
    time: untimed ? undefined : time,
    action,
    cause: cause?.id,
  })
  return {
    json,
    rows: () => [
      [toSource(action)],
      ...(cause ? [[`Caused by #${cause.id} ${printable(String(cause.action.type))}`]] : []),
    ],
  }
}
