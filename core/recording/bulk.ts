import { byteLength } from '../text/byte-length.ts'
import { contentsOf, type ContentsReader, membersOf } from '../values/contents.ts'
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
/** As an escape. */
const MAX_CHARACTER_BYTES = 6
/** Of a number, a reference, or the tag around an object. */
const MAX_VALUE_BYTES = 32

/**
 * Makes the function that weighs a state or an action. What it has met before counts no more, nor
 * does what `isFree`. It names the root itself as the bulk only if no part of it stands out.
 */
export function weigher(
  isFree: (value: object) => boolean,
  asItWas: (value: object) => object = (value) => value,
): (root: unknown) => Weight {
  const seen = new Set<unknown>()

  const weigh = (value: unknown, depth: number): Weight => {
    if (seen.has(value) || depth > MAX_DEPTH) return SMALL_VALUE
    if (typeof value === 'string') {
      if (value.length >= SHARED_STRING_LENGTH) seen.add(value)
      return { bytes: byteLength(value) + 3, bulk: undefined }
    }
    if (!isObject(value) || isFree(value)) return SMALL_VALUE
    seen.add(value)
    const source = asItWas(value)
    const shape = shapeOf(source)
    if (shape.kind === 'binary') return { bytes: (shape.content.length * 4) / 3, bulk: value }
    const hasFields = shape.kind === 'error' || shape.kind === 'readable'
    const contents = contentsOf(hasFields ? shape.content : source)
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

/** The most that the text of some values can take, added up on a walk that is made anyway. */
export class SizeBound {
  bytes = 0
  private readonly weigh = weigher(() => false)

  /** For a value that the walk does not enter. */
  add(value: unknown): void {
    this.bytes += MAX_VALUE_BYTES + this.weigh(value).bytes * MAX_CHARACTER_BYTES
  }

  /** Reads as `read` does, and adds what it has read. */
  counting(read: ContentsReader): ContentsReader {
    return (value) => {
      const contents = read(value)
      if (!contents) return void this.add(value)
      const { name = '', keys, values } = contents
      this.bytes += mostFor(values) + (keys ? mostFor(keys) : 0) + name.length * MAX_CHARACTER_BYTES
      return contents
    }
  }
}

function mostFor(values: unknown[]): number {
  let bytes = 0
  for (let at = 0; at < values.length; at++) {
    const value = values[at]
    bytes += typeof value === 'string' ? value.length * MAX_CHARACTER_BYTES + 3 : MAX_VALUE_BYTES
  }
  return bytes
}
