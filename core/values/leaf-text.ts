// The text of values that have no children.

import { byteLength } from '../text/byte-length.ts'
import { tooLarge } from './opaque.ts'
import type { Key } from './path.ts'
import { SHARED_STRING_LENGTH, tagged } from './tags.ts'

/** Of one text or buffer. As Base64 that is 240 MB, and a server takes no line over 256 MB. */
const MAX_BYTES = 180e6
const PIECE_LENGTH = 1e7
const UNDEFINED = tagged('undefined')
const SPACE = 0x20
const QUOTE = 0x22
const BACKSLASH = 0x5c
const TILDE = 0x7e
const SHORT_KEY = 32
const MOST_FIELD_TEXTS = 2000
const fieldTexts = new Map<string, string>()

/** Whether a value gets no ordinal, and is written as `JSON.stringify` writes it. */
export function isJsonLeaf(value: unknown): boolean {
  if (typeof value === 'string') return value.length < SHARED_STRING_LENGTH
  if (typeof value === 'number') return isJsonNumber(value)
  return typeof value === 'boolean' || value === null
}

export function isJsonNumber(value: unknown): value is number {
  return Number.isFinite(value) && !Object.is(value, -0)
}

/** Null for an invalid date. */
export function isoText(time: number): string | null {
  return Number.isNaN(time) ? null : new Date(time).toISOString()
}

/** Undefined for whatever gets an ordinal. */
export function primitiveText(value: unknown): string | undefined {
  if (isJsonLeaf(value)) return typeof value === 'string' ? keyText(value) : String(value)
  switch (typeof value) {
    case 'number':
      return tagged('number', Object.is(value, -0) ? '-0' : String(value))
    case 'undefined':
      return UNDEFINED
    case 'bigint':
      return tagged('bigint', String(value))
    case 'symbol': {
      const key = Symbol.keyFor(value)
      return key === undefined ? undefined : tagged('symbol.for', key)
    }
    default:
      return undefined
  }
}

/** As `JSON.stringify`, whose call costs several times this test. */
export function keyText(key: Key): string {
  if (typeof key === 'number') return String(key)
  for (let at = 0; at < key.length; at++) {
    const code = key.charCodeAt(at)
    if (code < SPACE || code > TILDE || code === QUOTE || code === BACKSLASH)
      return JSON.stringify(key)
  }
  return `"${key}"`
}

/** A key with its colon. Most objects have the keys of others, so the first are remembered. */
export function fieldText(key: string): string {
  let text = fieldTexts.get(key)
  if (text === undefined) {
    text = `${keyText(key)}:`
    if (key.length <= SHORT_KEY && fieldTexts.size < MOST_FIELD_TEXTS) fieldTexts.set(key, text)
  }
  return text
}

/** A character takes up to six bytes, as an escape. */
export function longText(value: string): string {
  if (value.length * 6 <= MAX_BYTES) return JSON.stringify(value)
  let bytes = 0
  // In pieces, as the whole may be longer than a string can be.
  for (let at = 0; at < value.length; at += PIECE_LENGTH)
    bytes += byteLength(JSON.stringify(value.slice(at, at + PIECE_LENGTH))) - '""'.length
  return oversized(bytes) ?? JSON.stringify(value)
}

/** What is written in place of a text or buffer of this size, if that is too large. */
export function oversized(bytes: number): string | undefined {
  return bytes > MAX_BYTES ? tagged('too-large', tooLarge(bytes, MAX_BYTES).label) : undefined
}
