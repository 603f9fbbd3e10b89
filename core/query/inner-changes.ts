// What differs within two values that a recording holds in one piece.

import { URL_PIECES, urlParts } from '../text/url-parts.ts'
import type { Key } from '../values/path.ts'
import type { Shape } from '../values/shape.ts'
import { numbersIn } from '../values/typed-array.ts'

interface Replacement {
  op: 'replace'
  key: Key
  before: unknown
  after: unknown
}

/** A typed array in which more numbers changed counts as replaced. */
const MAX_NUMBERS = 1000

/** The numbers that differ between two typed arrays of one length, if there are some and not many. */
export function changedNumbers(old: Shape, shape: Shape): Replacement[] | undefined {
  if (old.kind !== 'binary' || shape.kind !== 'binary') return undefined
  if (old.content.length !== shape.content.length) return undefined
  const [before, after] = [numbersIn(old.name, old.content), numbersIn(shape.name, shape.content)]
  const changes: Replacement[] = []
  for (let key = 0; key < after.length; key++) {
    if (Object.is(before[key], after[key])) continue
    if (changes.length === MAX_NUMBERS) return undefined
    changes.push({ op: 'replace', key, before: before[key], after: after[key] })
  }
  return changes.length > 0 ? changes : undefined
}

/** The fields that differ between two URLs, if there are some. */
export function changedUrlPieces(old: Shape, shape: Shape): Replacement[] | undefined {
  const [before, after] = [urlParts(old), urlParts(shape)]
  if (!before || !after) return undefined
  const keys = URL_PIECES.filter((key) => before[key] !== after[key])
  if (keys.length === 0) return undefined
  return keys.map((key) => ({ op: 'replace', key, before: before[key], after: after[key] }))
}
