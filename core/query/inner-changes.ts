// What differs within two values that a recording holds in one piece.

import { URL_PIECES, urlParts } from '../text/url-parts.ts'
import { isEqual } from '../values/equal.ts'
import { type Fields, hasOwn } from '../values/fields.ts'
import { type Key, MISSING } from '../values/path.ts'
import type { Shape } from '../values/shape.ts'
import { numbersIn } from '../values/typed-array.ts'

interface InnerChange {
  op: 'add' | 'remove' | 'replace'
  key: Key
  before: unknown
  after: unknown
}

/** A typed array in which more numbers changed counts as replaced. */
const MAX_NUMBERS = 1000

/** The numbers that differ between two typed arrays of one length, if there are some and not many. */
export function changedNumbers(old: Shape, shape: Shape): InnerChange[] | undefined {
  if (old.kind !== 'binary' || shape.kind !== 'binary') return undefined
  if (old.content.length !== shape.content.length) return undefined
  const [before, after] = [numbersIn(old.name, old.content), numbersIn(shape.name, shape.content)]
  const changes: InnerChange[] = []
  for (let key = 0; key < after.length; key++) {
    if (Object.is(before[key], after[key])) continue
    if (changes.length === MAX_NUMBERS) return undefined
    changes.push({ op: 'replace', key, before: before[key], after: after[key] })
  }
  return changes.length > 0 ? changes : undefined
}

/** The fields that differ between two URLs, or between two errors that read alike. */
export function changedFields(old: Shape, shape: Shape): InnerChange[] | undefined {
  const [before, after] = [urlParts(old), urlParts(shape)]
  if (before && after) return changesAt(URL_PIECES, before, after)
  if (old.kind !== 'error' || shape.kind !== 'error') return undefined
  if (old.content.message !== shape.content.message) return undefined
  // The stacks of two errors nearly always differ, which would bury the rest.
  const keys = Object.keys({ ...old.content, ...shape.content }).filter((key) => key !== 'stack')
  return (
    changesAt(keys, old.content, shape.content) ?? changesAt(['stack'], old.content, shape.content)
  )
}

function changesAt(
  keys: readonly string[],
  old: Fields,
  fields: Fields,
): InnerChange[] | undefined {
  const changes = keys.flatMap((key): InnerChange[] => {
    const [before, after] = [old, fields].map((it) => (hasOwn(it, key) ? it[key] : MISSING))
    const op = before === MISSING ? 'add' : after === MISSING ? 'remove' : 'replace'
    return isEqual(before, after) ? [] : [{ op, key, before, after }]
  })
  return changes.length > 0 ? changes : undefined
}
