import type { Action } from '../../core/history/entry.ts'
import type { Reducer } from '../../core/history/rerun.ts'
import { isEqual } from '../../core/values/equal.ts'

/**
 * Whether it matters to a reducer that an action holds the state's very objects, and not their
 * likes. `copyOf` gives a value that the reducer may mutate, with the same sharing within it.
 *
 *   rows.filter((row) => row !== action.row)          it does
 *   rows.filter((row) => row.id !== action.row.id)    it does not
 */
export function goesByIdentity(
  reducer: Reducer,
  state: unknown,
  action: Action,
  copyOf: <Value>(value: Value) => Value,
): boolean {
  const resultOf = (input: [unknown, Action]): unknown => {
    try {
      return reducer(...input)
    } catch {
      return undefined
    }
  }
  const together = resultOf(copyOf([state, action]))
  if (isEqual(together, resultOf([copyOf(state), copyOf(action)]))) return false
  // A reducer that reads the clock, or makes random ids, differs from itself too.
  return isEqual(together, resultOf(copyOf([state, action])))
}
