import type { Action } from '../../core/history/entry.ts'
import type { Reducer } from '../../core/history/rerun.ts'
import { isSameList } from '../../core/values/contents.ts'
import { type Fields, isObject } from '../../core/values/fields.ts'
import { Refusal } from '../travel/refusal.ts'

/** A result with more fields than this is a state, and not a state with its effects. */
const MAX_FIELDS = 4

/**
 * With an enhancer such as redux-loop, the app's reducer returns `[state, effect]`, and the enhancer
 * takes the state out and queues the effect. Between Retrace's two halves that can be seen. When an
 * action is run again, the enhancer is then given the state alone.
 */
export class EffectFilter {
  /** Whether any enhancer between the halves wraps the reducer. */
  isNeeded = false
  private isRerun = false
  private lastResult: unknown
  /** The fields of a result that an enhancer took apart, and the one that had the state. */
  private pair: { keys: string[]; stateKey: string } | undefined

  /** Takes the result of the app's reducer on its way to the enhancers. */
  pass(result: unknown, given: unknown): unknown {
    this.lastResult = result
    if (!this.isRerun || !this.isNeeded || result === given) return result
    const keys = this.pair?.keys ?? ['0', '1']
    const isPair = (value: unknown): value is Fields =>
      isObject(value) && keys[0]! in value && isSameList(fewKeysOf(value), keys)
    if (!isPair(result)) return result
    if (this.pair && !isPair(given)) return result[this.pair.stateKey]
    if (!this.pair && Array.isArray(given)) return result
    throw new Refusal(
      'The reducer returned a pair that may hold an effect, which an enhancer would run. Nothing was changed.',
    )
  }

  /** Takes what the enhancers made of that result. */
  learn(final: unknown): void {
    const { lastResult: result } = this
    this.lastResult = undefined
    if (this.pair || result === final || !isObject(result)) return
    const keys = fewKeysOf(result) ?? []
    const stateKey = keys.find((key) => Object.is((result as Fields)[key], final))
    if (stateKey !== undefined && keys.length > 1) this.pair = { keys, stateKey }
  }

  /** Runs the final reducer so that no effect reaches an enhancer. */
  rerun(reducer: Reducer, state: unknown, action: Action): unknown {
    this.isRerun = true
    try {
      return reducer(state, action)
    } finally {
      this.isRerun = false
      this.lastResult = undefined
    }
  }
}

function fewKeysOf(value: object): string[] | undefined {
  if (Array.isArray(value) && value.length > MAX_FIELDS) return undefined
  const keys = Object.keys(value)
  return keys.length <= MAX_FIELDS ? keys : undefined
}
