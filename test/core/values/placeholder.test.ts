import { expect, test } from 'vitest'
import { decode } from '../../../core/values/decode.ts'
import { encode } from '../../../core/values/encode.ts'
import { redacted, REDACTED_TEXT } from '../../../core/values/opaque.ts'
import { findPlaceholder } from '../../../core/values/placeholder.ts'

class Money {
  cents = 5
}

test.each([
  [{ a: 1, b: [0, redacted, () => {}] }, ['b', 1], 'redacted'],
  [{ url: `/a?token=${REDACTED_TEXT}` }, ['url'], 'partly redacted'],
  [{ on: { retry() {} } }, ['on', 'retry'], 'a stand-in for function retry'],
  [{ prices: new Map([['a', new Money()]]) }, ['prices', 'a'], 'a stand-in for Money'],
  [{ prices: new Map([[new Money(), 1]]) }, ['prices'], 'a stand-in for Money'],
  [new (class Refusal extends Error {})(), [], 'a stand-in for Refusal'],
])('placeholder %# is found', (value, path, what) => {
  expect(findPlaceholder(decode(encode(value)))).toEqual({ path, what })
})

test('built-in values and cycles come back real', () => {
  const value: any = [new Date(), new Set([/a/]), new TypeError(), Object.create(null), 1n]
  value.push(value, new Float32Array(2))
  expect(findPlaceholder(decode(encode(value)))).toBeUndefined()
})
