import { addsSecrets, isSecretPair } from './secret-keys.ts'
import { maskText, type Redact } from './secrets.ts'

/**
 * Picks out the values of a plain tree that may be or hold a secret. They are left to the encoder,
 * which decides. The tree's place must not be one that `addsSecrets`.
 */
export class SecretScreen {
  /** For the lists of keys that have passed, the positions of those that are suspect. */
  private readonly suspectKeys = new WeakMap<string[], number[]>()
  private readonly redact: Redact

  constructor(redact: Redact) {
    this.redact = redact
  }

  /** False if a key has a secret in its own text. */
  passes(keys: string[]): boolean {
    const { redact } = this
    const suspects: number[] = []
    for (const [position, key] of keys.entries()) {
      if (maskText(key, redact) !== key) return false
      if (redact(key) || addsSecrets({ parent: undefined, key })) suspects.push(position)
    }
    this.suspectKeys.set(keys, suspects)
    return true
  }

  /** Gives their positions. `keys` have passed, and are undefined for a list. */
  suspectsAmong(keys: string[] | undefined, values: unknown[]): Set<number> | undefined {
    const { redact } = this
    const suspects = [...((keys && this.suspectKeys.get(keys)) ?? [])]
    if (keys?.includes('value') && isSecretPair((key) => values[keys.indexOf(key)], redact))
      suspects.push(keys.indexOf('value'))
    for (let position = 0; position < values.length; position++) {
      const value = values[position]
      if (typeof value === 'string' && maskText(value, redact) !== value) suspects.push(position)
    }
    return suspects.length > 0 ? new Set(suspects) : undefined
  }
}
