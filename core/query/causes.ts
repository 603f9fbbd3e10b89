import type { Entry } from '../history/entry.ts'
import type { History } from '../history/history.ts'
import { phaseOf } from './requests.ts'

/** How many entries away a cause or an effect is looked for. */
const REACH = 2000
const MAX_EFFECTS = 20

/** An entry is caused by the first of the same dispatch, and an answer by its request. */
export function causesOf(history: History, position: number): { cause?: Entry; effects: Entry[] } {
  const { entries } = history
  const leadsTo = (first: Entry, later: Entry): boolean => {
    const request = phaseOf(first.action)
    return later.cause === first.id || (!!request && request.id === phaseOf(later.action)?.id)
  }
  const entry = entries[position - 1]!
  return {
    cause: entries
      .slice(Math.max(0, position - REACH), position - 1)
      .findLast((it) => leadsTo(it, entry)),
    effects: entries
      .slice(position, position + REACH)
      .filter((it) => leadsTo(entry, it))
      .slice(0, MAX_EFFECTS),
  }
}
