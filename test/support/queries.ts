import { Blame } from '../../core/query/blame.ts'
import { collect } from '../../core/query/collector.ts'
import { diffValues, flatten } from '../../core/query/diff.ts'
import { parseFilter } from '../../core/query/filter.ts'
import { formatPath, parsePath } from '../../core/text/path.ts'
import { exported, storeOf } from './stores.ts'

/** Records the states with a real store. With `inPayload`, each comes whole in its action. */
export function historyOf(states: unknown[], inPayload = false) {
  const reducer = (state, action) => (action.type === 'next' ? states[action.index] : state)
  const store = storeOf(reducer, {}, states[0])
  for (let index = 1; index < states.length; index++)
    store.dispatch({ type: 'next', index, ...(inPayload && { payload: states[index] }) })
  return exported(store).history
}

export const diffAt = (history, position: number) => [
  ...flatten(diffValues(...(history.aroundEntry(position) as [unknown, unknown]))),
]
export const linesAt = (history, position = 1) =>
  diffAt(history, position).map(({ op, path }) => `${op} ${formatPath(path)}`)
export const blamed = (history, path: string, anchor?: number) =>
  collect(history, new Blame(history, parsePath(path), anchor)).hits.map((hit) => hit.position)
export function kept(history, filter: string) {
  const matches = parseFilter(filter, history)
  return history.entries.flatMap((entry, index) => (matches(entry, index + 1) ? index + 1 : []))
}
