import { formatBytes } from '../text/units.ts'
import { identityOf } from './identity.ts'

export const opaqueTypes = [
  'function',
  'symbol',
  'summary',
  'unreadable',
  'redacted',
  'too-large',
] as const

/** Stands in a recording for a value that cannot, or must not, leave the app. */
export class Opaque {
  readonly type: (typeof opaqueTypes)[number]
  /** What a person reads in the value's place, such as `function retry` or `URL https://a.b/`. */
  readonly label: string

  /** Tells it from another with the same label. Set where the label does not say all. */
  declare readonly id: string | undefined

  constructor(type: Opaque['type'], label: string, id?: string) {
    this.type = type
    this.label = label
    // Not enumerable, so that a user's test that compares recorded values does not depend on it.
    if (id !== undefined) Object.defineProperty(this, 'id', { value: id })
  }

  toString(): string {
    return `[${this.label}]`
  }
}

interface OpaqueShape {
  kind: 'opaque'
  content: Opaque
}

export function opaqueShape(
  type: Opaque['type'],
  label: string,
  value: object | symbol,
): OpaqueShape {
  return { kind: 'opaque', content: new Opaque(type, label, identityOf(value)) }
}

/** The shape of an object that cannot be opened. */
export function summary(label: string, value: object): OpaqueShape {
  return opaqueShape('summary', label, value)
}

/** Sizes are in bytes. A `qualifier` goes before one that is not exact. */
export function tooLarge(
  size: number,
  limit: number,
  { qualifier, id }: { qualifier?: 'about' | 'was' | undefined; id?: string } = {},
): Opaque {
  const amount = qualifier ? `${qualifier} ${formatBytes(size)}` : formatBytes(size)
  return new Opaque('too-large', `too large: ${amount}, limit ${formatBytes(limit)}`, id)
}

export function isTooLarge(value: unknown): value is Opaque {
  return value instanceof Opaque && value.type === 'too-large'
}

/** The same label with another id, for a value within which something has changed. */
export function changedWithin({ type, label, id = '' }: Opaque): Opaque {
  const [first, changes = 0] = id.split('+')
  return new Opaque(type, label, `${first}+${Number(changes) + 1}`)
}

const secrets = new WeakSet<object>()

/** Takes the place of a secret. Its id tells when one secret replaced another. */
export function redactedValue(id?: string): Opaque {
  const value = new Opaque('redacted', 'redacted', id)
  secrets.add(value)
  return value
}

export const redacted = redactedValue()

/** Unlike `instanceof`, it cannot make a proxy throw. */
export function isRedacted(value: unknown): value is Opaque {
  return secrets.has(value as object)
}

/** Takes the place of a secret within a text, as in `/login?token=‹redacted›`. */
export const REDACTED_TEXT = '‹redacted›'

/** Later secrets are numbered: `‹redacted 2›`. */
export function isPartlyRedacted(value: unknown): boolean {
  return typeof value === 'string' && value.includes('‹') && /‹redacted( \d+)?›/.test(value)
}

export function unreadable(cause: unknown): Opaque {
  return new Opaque('unreadable', `unreadable: ${messageOf(cause)}`)
}

/** The message of whatever was thrown, even if reading it throws too. */
export function messageOf(thrown: unknown): string {
  try {
    return String((thrown as Error | undefined)?.message ?? thrown)
  } catch {
    return 'unknown error'
  }
}
