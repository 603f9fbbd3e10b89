import fc from 'fast-check'
import { expect, test } from 'vitest'
import { toJson } from '../../../core/text/json.ts'
import { parseLiteral } from '../../../core/text/literal.ts'
import { formatPath, parsePath } from '../../../core/text/path.ts'
import { toSource } from '../../../core/text/source.ts'
import { seeded } from '../../support/arbitraries.ts'

const anyText = fc.string({ unit: 'binary' })

test('a path that is written reads back', () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(anyText, fc.string(), fc.nat())), (path) => {
      expect(parsePath(formatPath(path))).toEqual(path)
    }),
    seeded,
  )
})

test('a value that is written as source reads back', () => {
  const rich = fc.anything({
    key: anyText,
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withSparseArray: true,
  })
  fc.assert(
    fc.property(rich, (value) => void expect(parseLiteral(toSource(value))).toEqual(value)),
    seeded,
  )
})

test('plain JSON stays plain', () => {
  fc.assert(
    fc.property(
      fc.json(),
      (json) => void expect(JSON.parse(toJson(JSON.parse(json)))).toEqual(JSON.parse(json)),
    ),
    seeded,
  )
})

test('what people paste is read as data', () => {
  expect(
    parseLiteral('({ a: \'x\', // note\n b: [undefined, .5, -Infinity,], "c": `y` });'),
  ).toEqual({ a: 'x', b: [undefined, 0.5, -Infinity], c: 'y' })
})

test.each([
  ['{ a: alert(1) }', /Code is not run.*column 6/],
  ['new Function("x")', 'Cannot make a Function'],
  ['{\n a: `${x}` }', /cannot hold code at line 2/],
  ["{ a: 'x }", 'Unclosed string'],
])('%j is refused, with its place', (text, message) => {
  expect(() => parseLiteral(text)).toThrow(message)
})
