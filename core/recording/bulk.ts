import { byteLength } from '../text/byte-length.ts'
import { contentsOf, membersOf } from '../values/contents.ts'
import { isObject } from '../values/fields.ts'
import { shapeOf } from '../values/shape.ts'
import { SHARED_STRING_LENGTH } from '../values/tags.ts'

export interface Weight {
  /** About how long the value's text is. */
  bytes: number
  /** The innermost object that holds most of that. */
  bulk: object | undefined
}

const SMALL_VALUE: Weight = { bytes: 6, bulk: undefined }
const MAX_DEPTH = 500

/**
 * Makes the function that weighs a state or an action. What it has met before counts no more, nor
 * does what `isFree`. It names the root itself as the bulk only if no part of it stands out.
 */
export function weigher(isFree: (value: object) => boolean): (root: unknown) => Weight {
  const seen = new Set<unknown>()

  const weigh = (value: unknown, depth: number): Weight => {
    if (seen.has(value) || depth > MAX_DEPTH) return SMALL_VALUE
    if (typeof value === 'string') {
      if (value.length >= SHARED_STRING_LENGTH) seen.add(value)
      return { bytes: byteLength(value) + 3, bulk: undefined }
    }
    if (!isObject(value) || isFree(value)) return SMALL_VALUE
    seen.add(value)
    const shape = shapeOf(value)
    if (shape.kind === 'binary') return { bytes: (shape.content.length * 4) / 3, bulk: value }
    const hasFields = shape.kind === 'error' || shape.kind === 'readable'
    const contents = contentsOf(hasFields ? shape.content : value)
    if (!contents) return SMALL_VALUE

    let bytes = 2
    for (const key of contents.keys ?? []) if (typeof key === 'string') bytes += key.length + 3
    let heaviest = SMALL_VALUE
    for (const member of membersOf(contents)) {
      const weight = weigh(member, depth + 1)
      bytes += weight.bytes
      if (weight.bulk && weight.bytes > heaviest.bytes) heaviest = weight
    }
    const share = depth === 0 ? 1 / 16 : 2 / 3
    return { bytes, bulk: (heaviest.bytes >= bytes * share && heaviest.bulk) || value }
  }
  return (root) => weigh(root, 0)
}
