import { isObject } from './fields.ts'
import { listingOf } from './path.ts'
import { shapeOf } from './shape.ts'

/** How many values of a large or cyclic structure are read. */
const MAX_VALUES = 1000

/** A number that equal values share, and that unequal ones seldom do. */
export function fingerprint(root: unknown): number {
  let hash = 0
  const mix = (text: string): void => {
    for (let at = 0; at < text.length; at++)
      hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193)
    hash = (hash + 0x9e3779b9) | 0
  }
  const values = [root]
  for (const value of values) {
    if (!isObject(value)) {
      // A recording has only a stand-in for a function or a symbol, and that is an object.
      if (typeof value !== 'function' && typeof value !== 'symbol') mix(String(value))
      continue
    }
    const shape = shapeOf(value)
    if (shape.kind === 'date') mix(String(+shape.content))
    else if (shape.kind === 'readable') mix(shape.text ?? '')
    else if (shape.kind === 'binary') mix(shape.content.subarray(0, MAX_VALUES).join())
    const [keys, children] = listingOf(shape)
    for (let at = 0; at < keys.length && values.length < MAX_VALUES; at++) {
      mix(String(keys[at]))
      values.push(children[at])
    }
  }
  return hash >>> 0
}
