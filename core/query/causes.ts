import type { Entry } from '../history/entry.ts'
import type { History } from '../history/history.ts'
import type { Recording } from '../recording/recording.ts'
import { phaseOf } from './requests.ts'

/** How many entries away an effect is looked for. */
const REACH = 2000
const MAX_EFFECTS = 20

/** An entry is caused by the one whose dispatch made it, and an answer by its request. */
export function causesOf(
  { history, header }: Recording,
  position: number,
): { cause?: Entry | undefined; effects: Entry[] } {
  const { entries } = history
  // In version 1, `cause` named any earlier action of the same thunk or handler.
  const causeIdOf = (entry: Entry): number | undefined =>
    header.retrace > 1 ? entry.cause : undefined
  const entry = entries[position - 1]!
  const causeId = causeIdOf(entry)
  const noted = causeId === undefined ? undefined : entries[history.positionOf(causeId) - 1]
  return {
    cause: requestOf(history, position) ?? noted,
    effects: entries
      .slice(position, position + REACH)
      .filter((later) => causeIdOf(later) === entry.id || answers(later, entry))
      .slice(0, MAX_EFFECTS),
  }
}

/**
 * The entry whose stack tells where the app asked for this one. A library dispatches the answer to
 * a request, so for that it is the request's `pending`.
 */
export function dispatchOf(history: History, position: number): Entry {
  return requestOf(history, position) ?? history.entries[position - 1]!
}

function requestOf({ entries }: History, position: number): Entry | undefined {
  const entry = entries[position - 1]!
  const phase = phaseOf(entry.action)?.phase
  if (phase === undefined || phase === 'pending') return undefined
  for (let index = position - 2; index >= 0; index--)
    if (answers(entry, entries[index]!)) return entries[index]
  return undefined
}

function answers(answer: Entry, request: Entry): boolean {
  const [start, end] = [phaseOf(request.action), phaseOf(answer.action)]
  return start?.phase === 'pending' && end?.id === start.id && end.phase !== 'pending'
}

export function whyNoStack({ origin }: Entry): string {
  return origin === 'inspector'
    ? 'It was dispatched from the inspector.'
    : 'This entry has no stack. Stacks are taken for up to 100 actions a second, in browsers or with the option trace: true.'
}
