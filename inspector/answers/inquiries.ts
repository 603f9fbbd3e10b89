import { causesOf } from '../../core/query/causes.ts'
import { collect } from '../../core/query/collector.ts'
import { compareValues, flatten } from '../../core/query/compare.ts'
import { describeDivergence, findDivergence } from '../../core/query/divergence.ts'
import { durationOf, Requests } from '../../core/query/requests.ts'
import { describeSameness, findUnrecorded } from '../../core/query/sameness.ts'
import type { Recording } from '../../core/recording/recording.ts'
import { printable } from '../../core/text/escape.ts'
import { preview } from '../../core/text/preview.ts'
import { toSource } from '../../core/text/source.ts'
import { formatDuration } from '../../core/text/units.ts'
import type { Path } from '../../core/values/path.ts'
import type { Action } from '../../core/history/entry.ts'
import { openSession, type Source } from '../sources/session.ts'
import { changeRow } from './change-rows.ts'
import { knownFields } from './known-fields.ts'
import type { Answer, Cell } from './types.ts'
import { assertStates, entryPosition } from './positions.ts'

// The answers of `action`, `requests` and `compare`, on the command line and over MCP alike.

export function actionAnswer(
  recording: Recording,
  id: number,
): Answer & { json: { action: Action } } {
  const position = entryPosition(recording, id)
  const { action, time, untimed } = recording.history.entries[position - 1]!
  const { cause } = causesOf(recording, position)
  const json = knownFields({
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

/** A request's `id` is that of its first entry. */
export function requestsAnswer({ history }: Recording): Answer & { json: object[] } {
  const { all } = collect(history, new Requests(history))
  return {
    json: all.map((request) => {
      const { first, name, args, outcome, isStale } = request
      const ms = durationOf(request)
      return knownFields({ id: first.id, name, args, outcome, ms, outOfOrder: isStale })
    }),
    rows: () =>
      all.map((request): Cell[] => {
        const { first, name, args, outcome, reason, isStale } = request
        const ms = durationOf(request)
        return [
          [String(first.id), 'gray'],
          [printable(name), 'cyan'],
          args === undefined ? '' : preview(args),
          outcome === 'rejected'
            ? [reason ? `rejected: ${printable(reason)}` : outcome, 'red']
            : outcome,
          ms === undefined ? '' : formatDuration(ms),
          [isStale ? 'out of order' : '', 'yellow'],
        ]
      }),
  }
}

interface Comparison extends Answer {
  json: { id?: number; changes: object[]; unrecorded?: Path }
  sentence: string
}

/** The changes lead from the state of the source's run to that of the other. */
export async function compareAnswer(source: Source, otherSession: string): Promise<Comparison> {
  const runs = [await openSession(source), await openSession({ ...source, session: otherSession })]
  runs.forEach(assertStates)
  const [own, other] = [runs[0]!.history, runs[1]!.history]
  const found = findDivergence(own, other)
  if (!found) {
    const isItself = runs[0]!.header.session === runs[1]!.header.session
    const unrecorded = isItself ? undefined : findUnrecorded(own)
    const sentence = isItself
      ? 'Both are the same run. Name the other with --session.'
      : describeSameness(unrecorded)
    return {
      json: { changes: [], ...(unrecorded && { unrecorded }) },
      sentence,
      rows: () => [[printable(sentence)]],
    }
  }
  const { position } = found
  const id = (position > own.entries.length ? other : own).idAt(position)
  const changes = [...flatten(compareValues(own.stateAt(position), other.stateAt(position)))]
  const sentence = describeDivergence(found, own, other)
  return {
    json: { id, changes },
    sentence,
    rows: () => [[printable(sentence)], ...changes.map(changeRow)],
  }
}
