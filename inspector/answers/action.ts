import type { Action } from '../../core/history/entry.ts'
import { causesOf } from '../../core/query/causes.ts'
import { mutatedSince, uncertainEntries } from '../../core/query/late-mutations.ts'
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
  const { entries } = recording.history
  const entry = entries[position - 1]!
  const { action, time, untimed, held } = entry
  const { cause } = causesOf(recording, position)
  const json = definedFields({
    id,
    type: action.type,
    time: untimed ? undefined : time,
    action,
    cause: cause?.id,
  })
  // The state has the mutation at the end of its range, but the action holds the state before.
  const endsRange = (mutatedSince(entry, []) ?? id) !== id
  return {
    json,
    notes:
      held && (endsRange || uncertainEntries(entries).has(entry))
        ? [`What #${id} holds of the state may lack a mutation that was found late.`]
        : [],
    rows: () => [
      [toSource(action)],
      ...(cause ? [[`Caused by #${cause.id} ${printable(String(cause.action.type))}`]] : []),
    ],
  }
}
