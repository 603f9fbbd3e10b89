// The built-in classes that `toSource` writes and `parseLiteral` reads.

import { typedArrayClass } from '../values/typed-array.ts'

type Constructor<T> = new (...args: unknown[]) => T

function byName<T>(classes: { name: string }[]): Map<string, Constructor<T>> {
  return new Map(classes.map((Class) => [Class.name, Class as Constructor<T>]))
}

export const errorTypes = byName<Error>([
  Error,
  EvalError,
  RangeError,
  ReferenceError,
  SyntaxError,
  TypeError,
  URIError,
])

export const binaryTypes = byName<ArrayLike<number | bigint>>([
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
  ...[typedArrayClass('Float16Array') ?? []].flat(),
])

export const otherTypes = byName<object>([Array, DataView, Date, Map, RegExp, Set])
