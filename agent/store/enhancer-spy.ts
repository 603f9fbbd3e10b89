import type { Action } from '../../core/history/entry.ts'
import type { Reducer } from '../../core/history/rerun.ts'
import type { Status } from '../../core/recording/records.ts'
import { isSameList } from '../../core/values/contents.ts'
import { type Fields, isObject } from '../../core/values/fields.ts'
import { Refusal } from '../travel/refusal.ts'

/** A result with more fields than this is a state, and not a state with its effects. */
const MAX_FIELDS = 4
const MAX_TYPES = 200

interface Call {
  state: unknown
  action: Action
  result: unknown
}

/**
 * Sees what the enhancers between Retrace's two halves do around the app's reducer, so that an
 * action can be run again without their effects.
 *
 * - If they have always passed a type of action through unchanged, it is rerun by the app's reducer
 *   alone. Any other type is rerun through them.
 * - If the app's reducer returns `[state, effect]`, as for redux-loop, a rerun gives them just the
 *   state, so that they have no effect to run.
 */
export class EnhancerSpy {
  /**
   * The types for which the enhancers have changed a state, an action or a result; `true` for all.
   */
  enhanced: Status['enhanced']
  /** The app's reducer, as the outer half hands it to the enhancers. */
  appReducer!: Reducer
  private isRerun = false
  private calls: Call[] = []
  /** The fields of a result that an enhancer took apart, and the one that had the state. */
  private pair: { keys: string[]; stateKey: string } | undefined

  /** Call if any of the enhancers wraps the reducer. */
  start(): void {
    this.enhanced ??= []
  }

  /** Takes a call of the app's reducer, and gives the result that the enhancers are to get. */
  pass(state: unknown, action: Action, result: unknown): unknown {
    if (!this.enhanced) return result
    if (!this.isRerun && this.calls.length < 2) this.calls.push({ state, action, result })
    if (!this.isRerun || result === state) return result
    const keys = this.pair?.keys ?? ['0', '1']
    const isPair = (value: unknown): value is Fields =>
      isObject(value) && keys[0]! in value && isSameList(fewKeysOf(value), keys)
    if (!isPair(result)) return result
    if (this.pair && !isPair(state)) return result[this.pair.stateKey]
    if (!this.pair && Array.isArray(state)) return result
    throw new Refusal(
      'The reducer returned a pair that may hold an effect, which an enhancer would run. Nothing was changed.',
    )
  }

  /** Call after the final reducer has run. It compares that call with those that `pass` saw. */
  learn(final: Call): void {
    if (!this.enhanced) return
    const [call, another] = this.calls.splice(0)
    const isUntouched =
      call && !another && isSameList(Object.values(call), [final.state, final.action, final.result])
    if (isUntouched) return
    const type = String(final.action.type)
    // Redux's own actions have random types, and an enhancer that touches those touches all.
    this.include(type.startsWith('@@redux/') ? true : [type])

    const result = call?.result
    if (this.pair || !isObject(result)) return
    const keys = fewKeysOf(result) ?? []
    const stateKey = keys.find((key) => Object.is((result as Fields)[key], final.result))
    if (stateKey !== undefined && keys.length > 1) this.pair = { keys, stateKey }
  }

  /** Call instead of `learn` if the final reducer threw. */
  forget(): void {
    this.calls = []
  }

  /** Takes what another run has seen. If that is not known, every type counts as enhanced. */
  include(types: Status['enhanced'] = true): void {
    const { enhanced } = this
    if (!Array.isArray(enhanced)) return
    const added = types === true ? [] : types.filter((type) => !enhanced.includes(type))
    if (types === true || enhanced.length > MAX_TYPES) this.enhanced = true
    else if (added.length > 0) this.enhanced = [...enhanced, ...added]
  }

  rerun(finalReducer: Reducer, state: unknown, action: Action): unknown {
    const { enhanced } = this
    const isAppsAlone = Array.isArray(enhanced) && !enhanced.includes(String(action.type))
    this.isRerun = true
    try {
      return (isAppsAlone ? this.appReducer : finalReducer)(state, action)
    } finally {
      this.isRerun = false
    }
  }
}

function fewKeysOf(value: object): string[] | undefined {
  if (Array.isArray(value) && value.length > MAX_FIELDS) return undefined
  const keys = Object.keys(value)
  return keys.length <= MAX_FIELDS ? keys : undefined
}
