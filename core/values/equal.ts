import { isObject } from './fields.ts'
import { areDifferentObjects } from './identity.ts'
import { listingOf } from './path.ts'
import { isAlikeName } from './record-names.ts'
import { isContainer, type Shape, shapeOf } from './shape.ts'

const hasShape = (value: unknown): value is object | symbol =>
  isObject(value) || typeof value === 'function' || typeof value === 'symbol'

/** Whether two shapes agree in everything but their children. */
export function isSameSurface(a: Shape, b: Shape): boolean {
  return a.name === b.name && isAlikeSurface(a, b) && !areDifferentObjects(idIn(a), idIn(b))
}

/** Set where the shape does not hold all that tells its value from another. */
export function idIn(shape: Shape): string | undefined {
  if (shape.kind === 'opaque') return shape.content.id
  return shape.kind === 'readable' || shape.kind === 'error' ? shape.id : undefined
}

/** As `isSameSurface`, but one Blob or promise may stand for another that looks like it. */
export function isAlikeSurface(a: Shape, b: Shape): boolean {
  if (a.kind !== b.kind || !isAlikeName(a.name, b.name)) return false
  switch (a.kind) {
    case 'array':
      return a.content.length === (b.content as unknown[]).length
    case 'readable':
      return a.text === (b as typeof a).text
    case 'date':
      return Object.is(+a.content, +b.content)
    case 'regexp':
    case 'opaque':
      return String(a.content) === String(b.content)
    case 'binary':
      return isSameBytes(a.content, b.content as Uint8Array)
    default:
      return true
  }
}

function isSameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false
  return true
}

/**
 * For each object, what it was last compared with, and the outcome. Where rows link to each other,
 * the comparison of each would otherwise go over all of them.
 */
export type Comparisons = WeakMap<object, { partner: unknown; agrees: boolean }>

interface Pair {
  a: unknown
  b: unknown
  /** The pair that holds these two. */
  outer: Pair | undefined
}

/**
 * Whether two values would be recorded alike, key order included. The app's own value equals its
 * decoded copy. Cycles and any depth are fine. It uses what is `known`, and adds to it.
 */
export function isEqual(left: unknown, right: unknown, known?: Comparisons): boolean {
  return agree(left, right, isSameSurface, known)
}

/** As `isEqual`, for the results of two runs: each makes its own functions, promises and Blobs. */
export function isAlike(left: unknown, right: unknown, known?: Comparisons): boolean {
  return agree(left, right, isAlikeSurface, known)
}

function agree(
  left: unknown,
  right: unknown,
  surfacesAgree: typeof isSameSurface,
  known: Comparisons | undefined,
): boolean {
  const compared = new Map<unknown, Set<unknown>>()
  // Only containers are remembered to agree, so that a Date which is changed in place is still seen.
  const containers: Pair[] = []
  const pending: Pair[] = [{ a: left, b: right, outer: undefined }]
  const differ = (pair: Pair | undefined): false => {
    for (let it = pair; known && it; it = it.outer)
      if (isObject(it.a)) known.set(it.a, { partner: it.b, agrees: false })
    return false
  }
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const { a, b } = pair
    if (Object.is(a, b)) continue
    if (!hasShape(a) || !hasShape(b)) return differ(pair.outer)
    const last = isObject(a) ? known?.get(a) : undefined
    if (last?.partner === b && last.agrees) continue
    if (last?.partner === b) return differ(pair)
    const partners = compared.get(a) ?? new Set()
    if (partners.has(b)) continue
    compared.set(a, partners.add(b))

    const shapeA = shapeOf(a)
    const shapeB = shapeOf(b)
    if (!surfacesAgree(shapeA, shapeB)) return differ(pair)
    if (known && isContainer(shapeA)) containers.push(pair)
    const [keysA, valuesA] = itemsOf(shapeA)
    const [keysB, valuesB] = itemsOf(shapeB)
    if (valuesA.length !== valuesB.length) return differ(pair)
    for (let at = 0; at < valuesA.length; at++) {
      if (keysA[at] !== keysB[at]) pending.push({ a: keysA[at], b: keysB[at], outer: pair })
      if (Object.is(valuesA[at], valuesB[at])) continue
      if (!hasShape(valuesA[at])) return differ(pair)
      pending.push({ a: valuesA[at], b: valuesB[at], outer: pair })
    }
  }
  for (const { a, b } of containers) known!.set(a as object, { partner: b, agrees: true })
  return true
}

function itemsOf(shape: Shape): [keys: unknown[], values: unknown[]] {
  if (shape.kind !== 'map') return listingOf(shape)
  return [[...shape.content.keys()], [...shape.content.values()]]
}
