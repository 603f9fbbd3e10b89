import type { Contents } from '../../core/values/contents.ts'
import { hasClass } from '../../core/values/shape.ts'
import { now } from '../host.ts'
import { TokenBucket } from '../token-bucket.ts'

/** A narrower container always has each of its fields looked at. */
const NARROW = 32
const BURST_OF_FIELDS = 50_000
const FIELDS_PER_MILLISECOND = 20

/**
 * Tells whether an edit of a copy gives an object that cannot be told from a container. A look at
 * each field of a wide one costs more than its reducer, so in a flood only some get that. Once one
 * of them has failed it, all do.
 */
export class RebuildCheck {
  private readonly fields = new TokenBucket(BURST_OF_FIELDS, FIELDS_PER_MILLISECOND)
  private hasFoundUnusual = false

  passes(value: object, contents: Contents): boolean {
    const { values } = contents
    if (hasClass(contents)) return false
    if (Object.getOwnPropertySymbols(value).length > 0) return false
    const isFrozen = Object.isFrozen(value)
    if (!isFrozen && !Object.isExtensible(value)) return false
    if (values.length < NARROW) return hasUsualFields(value, contents, isFrozen)
    if (!this.hasFoundUnusual && !this.fields.has(1, now())) return true
    this.fields.spend(values.length)
    if (hasUsualFields(value, contents, isFrozen)) return true
    this.hasFoundUnusual = true
    return false
  }
}

/** It has no fields but its children, and those are as an assignment makes them. */
function hasUsualFields(value: object, { kind, values }: Contents, isFrozen: boolean): boolean {
  const names = Object.getOwnPropertyNames(value)
  if (kind === 'map' || kind === 'set') return names.length === 0
  if (kind === 'array') return names.length === values.length + 1
  const isUsual = (name: string): boolean => {
    const field = Object.getOwnPropertyDescriptor(value, name)!
    return 'value' in field && (isFrozen || (!!field.writable && !!field.configurable))
  }
  return names.length === values.length && names.every(isUsual)
}
