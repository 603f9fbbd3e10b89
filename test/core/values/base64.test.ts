import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { fromBase64, toBase64 } from '../../../core/values/base64.ts'
import { seeded } from '../../support/arbitraries.ts'

function withoutNatives(bytes: Uint8Array) {
  vi.stubGlobal('Buffer', undefined)
  try {
    return toBase64(Object.assign(bytes.subarray(), { toBase64: undefined }))
  } finally {
    vi.unstubAllGlobals()
  }
}

test('a view of some bytes has one text, with or without the functions of the host', () => {
  const buffers = fc.uint8Array({ maxLength: 7000, size: 'max' })
  const law = fc.property(buffers, fc.nat(5), (all, start) => {
    const bytes = all.subarray(start, -1)
    const text = btoa(String.fromCharCode(...bytes)).replaceAll('=', '')

    expect([toBase64(bytes), withoutNatives(bytes)]).toEqual([text, text])
    expect(fromBase64(text)).toEqual(bytes)
  })
  fc.assert(law, { ...seeded, numRuns: 30 })
})
