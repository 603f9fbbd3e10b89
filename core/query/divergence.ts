import type { History } from '../history/history.ts'
import { isEqual } from '../values/equal.ts'

export interface Divergence {
  position: number
  /** `result`: the same type of action changed the state in another way. `end`: one run is over. */
  kind: 'start' | 'action' | 'result' | 'end'
}

/** The first position, from `start` on, at which two runs part ways. */
export function findDivergence(a: History, b: History, start = 0): Divergence | undefined {
  if (start === 0 && !isEqual(a.base, b.base)) return { position: 0, kind: 'start' }
  const shortest = Math.min(a.entries.length, b.entries.length)
  for (let position = Math.max(1, start); position <= shortest; position++) {
    const [left, right] = [a.entries[position - 1]!, b.entries[position - 1]!]
    if (left.action.type !== right.action.type) return { position, kind: 'action' }
    // Two different patches can lead to one state, but equal ones never add a difference.
    if (!isEqual(left.patch, right.patch) && !isEqual(a.stateAt(position), b.stateAt(position)))
      return { position, kind: 'result' }
  }
  const isOver = a.entries.length !== b.entries.length && start <= shortest + 1
  return isOver ? { position: shortest + 1, kind: 'end' } : undefined
}
