import { keepHiddenClass } from './hidden-classes.ts'
import { addsSecrets, classAddsSecrets, hidesValue } from './secret-keys.ts'
import { maskText, type Redact } from './secrets.ts'
import { isImmutableJs, type Shape } from './shape.ts'

/**
 * Flags the values of a plain tree that may be or hold a secret. They are left to the encoder, which
 * decides. The tree's place must not be one that `addsSecrets`.
 */
export class SecretScreen {
  /** Rows mostly share one list of keys. */
  private readonly flaggedByKeys = new WeakMap<string[], number[]>()
  private readonly plainKeys = new Set<unknown>()
  private readonly redact: Redact

  constructor(redact: Redact) {
    this.redact = redact
  }

  /** Whether an object is to be left to the encoder as a whole. */
  rejects({ kind, name = '' }: Shape): boolean {
    // An Immutable.js list would be opened again for each item that is flagged.
    return kind === 'map' || kind === 'set' || isImmutableJs({ name }) || classAddsSecrets(name)
  }

  /** Whether a key has a secret within its own text. */
  hasSecretKey(keys: unknown[]): boolean {
    for (const key of keys) {
      if (this.plainKeys.has(key)) continue
      if (this.hasSecretInText(key)) return true
      this.plainKeys.add(key)
    }
    return false
  }

  /** Gives their positions. A list has no `keys`. */
  flag(keys: string[] | undefined, values: unknown[]): Set<number> | undefined {
    const flagged = keys ? [...this.flagKeys(keys)] : []
    if (hidesValue({ keys, values }, this.redact)) flagged.push(keys!.indexOf('value'))
    for (let position = 0; position < values.length; position++)
      if (this.hasSecretInText(values[position])) flagged.push(position)
    return flagged.length > 0 ? new Set(flagged) : undefined
  }

  private hasSecretInText(value: unknown): boolean {
    return typeof value === 'string' && maskText(value, this.redact) !== value
  }

  private flagKeys(keys: string[]): number[] {
    let flagged = this.flaggedByKeys.get(keys)
    if (flagged) return flagged
    flagged = []
    for (const [position, key] of keys.entries())
      if (this.redact(key) || addsSecrets({ parent: undefined, key })) flagged.push(position)
    this.flaggedByKeys.set(keys, flagged)
    return flagged
  }
}

keepHiddenClass(SecretScreen)
