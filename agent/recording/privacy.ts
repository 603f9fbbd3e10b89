import { type Action, type Entry, isActionType } from '../../core/history/entry.ts'
import { isFields } from '../../core/values/expect.ts'
import { unreadable } from '../../core/values/opaque.ts'
import { guarded } from '../host.ts'
import type { RetraceOptions } from '../options.ts'

/** Decides what of a state or an action may leave the app. A sanitizer that throws lets nothing out. */
export class Privacy {
  readonly redact: ((key: string) => boolean) | undefined
  private readonly options: RetraceOptions
  private readonly denied: RegExp | undefined
  private readonly allowed: RegExp | undefined

  constructor(options: RetraceOptions) {
    this.options = options
    this.denied = patternOf(options.actionsDenylist ?? options.actionsBlacklist)
    this.allowed = patternOf(options.actionsAllowlist ?? options.actionsWhitelist)
    const secrets = [options.redact ?? []].flat()
    // Unlike `test`, `search` keeps no state in a pattern with the g flag.
    this.redact =
      secrets.length === 0
        ? undefined
        : (key) => secrets.some((it) => (typeof it === 'string' ? it === key : key.search(it) >= 0))
  }

  state(state: unknown, id: number): unknown {
    const { stateSanitizer } = this.options
    if (!stateSanitizer) return state
    const sanitized = guarded(() => [stateSanitizer(state, id)], 'stateSanitizer')
    return sanitized ? sanitized[0] : unreadable('stateSanitizer threw')
  }

  isHidden({ action, role }: Entry, after: unknown): boolean {
    const { predicate } = this.options
    if (role) return false
    return (
      !!this.denied?.test(String(action.type)) ||
      this.allowed?.test(String(action.type)) === false ||
      (!!predicate && guarded(() => !predicate(after, action), 'predicate') === true)
    )
  }

  action({ action, id, hidden, role }: Entry): Action {
    const { actionSanitizer, stateSanitizer } = this.options
    // Before Redux 5, a type could be a symbol.
    const type = isActionType(action.type) ? action.type : String(action.type)
    if (hidden) return { type }
    if (role === 'edit' && (stateSanitizer || this.redact)) return { type }
    const sent =
      actionSanitizer && !role
        ? guarded(() => actionSanitizer(action, id), 'actionSanitizer')
        : action
    if (!isFields(sent)) return { type }
    return isActionType(sent.type) ? (sent as Action) : { ...sent, type }
  }
}

function patternOf(list: string | string[] | undefined): RegExp | undefined {
  const source = [list ?? []].flat().join('|')
  return source ? guarded(() => new RegExp(source), 'a list of action types') : undefined
}
