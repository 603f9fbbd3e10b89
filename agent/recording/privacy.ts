import { type Action, type Entry, isActionType } from '../../core/history/entry.ts'
import { isFields } from '../../core/values/expect.ts'
import { shareIds } from '../../core/values/share-ids.ts'
import { Opaque, unreadable } from '../../core/values/opaque.ts'
import { maskText, type Redact } from '../../core/values/secrets.ts'
import { guarded } from '../host.ts'
import type { RetraceOptions } from '../options.ts'
import { reuseCopies, type Sanitized } from './reuse-copies.ts'
import { type IsCurrent, type JsonHook, Replacer, Reviver } from './serialize.ts'

/** Decides what of a state or an action may leave the app. A sanitizer that throws lets nothing out. */
export class Privacy {
  readonly redact: Redact | undefined
  /** Whether what leaves is a copy of the state, in which an unchanged value may be a new object. */
  readonly copiesState: boolean
  /** Whether the options change values on their way into a recording, or out of one. */
  readonly altersValues: boolean
  /** Whether the options keep anything of a state or an action from readers. */
  readonly withholds: boolean
  private readonly replacer: Replacer | undefined
  private readonly reviver: Reviver | undefined
  private readonly options: RetraceOptions
  private readonly denied: RegExp | undefined
  private readonly allowed: RegExp | undefined
  private last: Sanitized | undefined

  constructor(options: RetraceOptions) {
    this.options = options
    this.denied = patternOf(options.actionsDenylist ?? options.actionsBlacklist)
    this.allowed = patternOf(options.actionsAllowlist ?? options.actionsWhitelist)
    this.redact = redactOf([options.redact ?? []].flat())
    const { replacer, reviver } = Object(options.serialize) as Record<string, JsonHook | undefined>
    this.replacer = replacer ? new Replacer(replacer) : undefined
    this.reviver = reviver ? new Reviver(reviver) : undefined
    this.copiesState = !!(options.stateSanitizer || replacer)
    this.altersValues = this.copiesState || !!reviver
    const filter = this.denied ?? this.allowed ?? options.predicate
    this.withholds = this.copiesState || !!(this.redact ?? filter ?? options.actionSanitizer)
  }

  /** Without `isCurrent`, no object is taken to have been mutated since it was last given. */
  state(state: unknown, id: number, isCurrent?: IsCurrent): unknown {
    const { stateSanitizer } = this.options
    if (!stateSanitizer) return this.replaced(state, isCurrent)
    const sanitized = guarded(() => [stateSanitizer(state, id)], 'stateSanitizer')
    if (!sanitized) return unreadable('stateSanitizer threw')
    const now = { own: state, result: sanitized[0] }
    guarded(() => {
      shareIds(state, now.result)
      if (this.last) now.result = reuseCopies(this.last, now)
    }, 'reading the sanitized state')
    this.last = now
    return this.replaced(now.result, isCurrent)
  }

  /** A text that leaves the app beside the values, such as a stack or the page's address. */
  text(text: string): string {
    return maskText(text, this.redact)
  }

  /** A state or action from a recording, as the app should get it. Throws what the reviver does. */
  revive(value: unknown): unknown {
    return this.reviver ? this.reviver.revive(value) : value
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

  action({ action, id, hidden, role }: Entry, isCurrent: IsCurrent): Action {
    const { actionSanitizer } = this.options
    // Before Redux 5, a type could be a symbol.
    const type = isActionType(action.type) ? action.type : String(action.type)
    if (hidden) return { type }
    if (role === 'edit' && (this.copiesState || this.redact)) return { type }
    const sanitized =
      actionSanitizer && !role
        ? guarded(() => actionSanitizer(action, id), 'actionSanitizer')
        : action
    const sent = this.replaced(sanitized, isCurrent)
    if (!isFields(sent) || sent instanceof Opaque) return { type }
    return isActionType(sent.type) ? (sent as Action) : { ...sent, type }
  }

  private replaced(value: unknown, isCurrent: IsCurrent | undefined): unknown {
    const { replacer } = this
    if (!replacer) return value
    const result = guarded(() => [replacer.replace(value, isCurrent)], 'serialize.replacer')
    return result ? result[0] : unreadable('serialize.replacer threw')
  }
}

function patternOf(list: string | string[] | undefined): RegExp | undefined {
  const source = [list ?? []].flat().join('|')
  return source ? guarded(() => new RegExp(source), 'a list of action types') : undefined
}

function redactOf(secrets: (string | RegExp)[]): Redact | undefined {
  if (secrets.length === 0) return undefined
  const names = secrets.filter((it) => typeof it === 'string')
  const patterns = secrets.filter((it) => typeof it !== 'string')
  const lowerCaseNames = names.map((name) => name.toLowerCase())
  const anyCasePatterns = patterns.map((it) => new RegExp(it, `${it.flags.replace('i', '')}i`))
  return (key, anyCase) =>
    (anyCase ? lowerCaseNames.includes(key.toLowerCase()) : names.includes(key)) ||
    // Unlike `test`, `search` keeps no state in a pattern with the g flag.
    (anyCase ? anyCasePatterns : patterns).some((pattern) => key.search(pattern) >= 0)
}
