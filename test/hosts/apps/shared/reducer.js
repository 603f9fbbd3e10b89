/** The counter that `runMainJob` expects. Setting `globalThis.factor` acts as an edit to it. */
export default function reducer(state = { count: 0 }, action) {
  if (action.type !== 'counter/added') return state
  return { count: state.count + action.payload * (globalThis.factor ?? 1) }
}
