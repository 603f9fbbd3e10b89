import { isObject } from '../values/fields.ts'
import { fingerprint } from '../values/fingerprint.ts'
import { childOf, childrenOf, isKey, type Key, listingOf, MISSING } from '../values/path.ts'
import { isImmutableJs, type Shape, shapeOf } from '../values/shape.ts'
import { ENTRIES } from '../values/subclass.ts'
import { itemSize, numbersIn } from '../values/typed-array.ts'
import { preview, scalarText } from './preview.ts'
import { urlParts } from './url-parts.ts'

// The steps of a path as people read and type them. Patches use the plainer ones of values/path.ts.

const NAME_LENGTH = 60

/** The step to a Map's key `true`, as against its key `"true"`, is the text `[true]`. */
export const SCALAR_STEP = /^\[(true|false|null|undefined|NaN|-?Infinity|-?\d+n)\]$/

/**
 * As `childrenOf`, but a Map's key that is no string or number goes by how it reads: `true`,
 * `{ x: 1 }`. Keys that read alike are told apart by a suffix.
 */
export function namedChildrenOf(shape: Shape): [Key, unknown][] {
  if (shape.kind !== 'map') return childrenOf(shape)
  const uses = new Map<string, number>()
  return [...shape.content].map(([key, value]) => {
    if (isKey(key)) return [key, value]
    const text = preview(key, NAME_LENGTH)
    if (shape.content.has(text) && SCALAR_STEP.test(`[${text}]`)) return [`[${text}]`, value]
    const isPartial = /…|\(\d+\)/.test(text)
    const name = isPartial ? `${text} ~${fingerprint(key).toString(36)}` : text
    let use = uses.get(name) ?? 0
    let unique: string
    do unique = ++use === 1 ? name : `${name} ~${use}`
    while (shape.content.has(unique))
    uses.set(name, use)
    return [unique, value]
  })
}

/**
 * One step of a typed path: the key as the value has it, and the child or `MISSING`. `[5]` and `.5`
 * mean the same, and `length` and `size` count items as they do in JavaScript.
 */
export function stepInto(value: unknown, step: Key): [key: Key, child: unknown] {
  if (typeof value === 'string' && step === 'length') return [step, value.length]
  if (!isObject(value)) return [step, MISSING]
  const shape = shapeOf(value)
  const key = ownKey(shape, step)
  const child = childOf(shape, key)
  if (child !== MISSING) return [key, child]
  if (step === 'size' && shape.kind === 'array' && isImmutableJs(shape))
    return [key, shape.content.length]
  if (step === 'size' && (shape.kind === 'map' || shape.kind === 'set'))
    return [key, shape.content.size]
  if (shape.kind === 'map') return namedEntry(shape, key) ?? [key, MISSING]
  if (shape.kind === 'binary') return [key, binaryChild(shape.name, shape.content, key)]
  const inner = shape.kind === 'readable' ? shape.content[ENTRIES] : urlParts(shape)
  return inner ? stepInto(inner, step) : [key, MISSING]
}

function namedEntry(shape: Shape & { kind: 'map' }, step: Key): [Key, unknown] | undefined {
  const scalar = SCALAR_STEP.exec(String(step))?.[1]
  if (scalar === undefined) return namedChildrenOf(shape).find(([name]) => name === step)
  const entry = [...shape.content].find(([key]) => scalarText(key) === scalar)
  return entry && [shape.content.has(scalar) ? step : scalar, entry[1]]
}

function binaryChild(name: string, bytes: Uint8Array, key: Key): unknown {
  const size = itemSize(name)
  if (key === 'byteLength') return bytes.length
  if (key === 'length') return bytes.length / size
  if (typeof key !== 'number' || !Number.isInteger(key) || key < 0) return MISSING
  return numbersIn(name, bytes.subarray(key * size, (key + 1) * size))[0] ?? MISSING
}

function ownKey(shape: Shape, key: Key): Key {
  const number = String(Number(key)) === String(key) ? Number(key) : key
  if (shape.kind === 'array' || shape.kind === 'set' || shape.kind === 'binary') return number
  if (shape.kind !== 'map') return String(key)
  return [key, number].find((candidate) => shape.content.has(candidate)) ?? String(key)
}

/** The value at a path as someone typed it, or `MISSING`. */
export function lookUp(root: unknown, path: readonly Key[]): unknown {
  return path.reduce((value, step) => stepInto(value, step)[1], root)
}

/** As `namedChildrenOf`, in the two lists of `listingOf`. */
export function namedListingOf(shape: Shape): [keys: Key[], children: unknown[]] {
  if (shape.kind !== 'map') return listingOf(shape)
  const children = namedChildrenOf(shape)
  return [children.map(([key]) => key), children.map(([, child]) => child)]
}
