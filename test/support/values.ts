import { compareValues, flatten } from '../../core/query/compare.ts'
import { preview } from '../../core/text/preview.ts'
import { exported, holder, set, storeOf } from './stores.ts'

/** The history that a viewer has after each value was put in the state in turn, under `value`. */
export function historyOf(values: unknown[], options = {}) {
  const store = storeOf(holder, options)
  for (const value of values) store.dispatch(set((state) => ({ ...state, value })))
  return exported(store).history
}

export const recorded = (value: unknown, options = {}): any =>
  (historyOf([value], options).latest as any).value

/** The diff of the entry at a position, a line for each change. */
export function diffAt(history, position: number): string[] {
  const change = compareValues(history.stateAt(position - 1), history.stateAt(position))
  return [...flatten(change)].map(
    ({ path, before, after }) => `${path.join('.')}: ${preview(before)} → ${preview(after)}`,
  )
}

export const diffOf = (before: unknown, after: unknown) => diffAt(historyOf([before, after]), 2)
