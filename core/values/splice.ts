import { fromBase64, toBase64 } from './base64.ts'
import { expect, isCount } from './expect.ts'

/** Replaces `count` items from `at` with spans of those same items, and with new slots. */
export interface Splice {
  at: number
  count: number
  /** Flat pairs: the old position where a span starts, or `NEW`, and its length. */
  spans: number[]
}

export const NEW = -1

/** Applies a splice in place. Its new slots get the `added` items, as far as there are any. */
export function rearrange(
  items: unknown[],
  { at, count, spans }: Splice,
  added: readonly unknown[] = [],
): void {
  const end = Math.min(at + count, items.length)
  const inserted: unknown[] = []
  let reusable = end - at
  let next = 0
  for (let span = 0; span < spans.length; span += 2) {
    const source = spans[span]!
    for (let offset = 0; offset < spans[span + 1]!; offset++) {
      if (source === NEW) inserted.push(added[next++])
      else if (source + offset < end && reusable-- > 0) inserted.push(items[source + offset])
      else break
    }
  }
  // Spreading a long list into arguments would overflow the stack.
  if (inserted.length < 1000) items.splice(at, count, ...inserted)
  else for (const item of inserted.concat(items.splice(at).slice(count))) items.push(item)
}

// A splice is written as `[at, count, …spans]`. One that only removes items, and from many places,
// is `[at, count, bits]` instead, with a bit for each item, the first in a byte's lowest:
//
//   spans  [0, 2, 3, 1]    of four items, the third goes
//   bits   00001011        which is "Cw" in Base64

/** Fewer numbers are left as they are, which people can read. */
const MANY_NUMBERS = 64
/** In Base64, the bits for this many items take as much room as one number of a span. */
const ITEMS_PER_NUMBER = 18

export function spliceText(splice: Splice): string {
  const { at, count, spans } = splice
  if (spans.length === 0) return `[${at},${count}]`
  const isDense = spans.length >= Math.max(MANY_NUMBERS, count / ITEMS_PER_NUMBER)
  const bits = isDense ? bitsOf(splice) : undefined
  return `[${at},${count},${bits ? `"${toBase64(bits)}"]` : JSON.stringify(spans).slice(1)}`
}

/** Reads and checks a splice, which may make no more new slots than `newItems`. */
export function decodeSplice(json: unknown, newItems: number): Splice {
  expect(Array.isArray(json) && isCount(json[0]) && isCount(json[1]), 'a splice')
  const [at, count, bits] = json as [number, number, unknown]
  if (json.length === 3 && typeof bits === 'string') {
    const bytes = fromBase64(bits)
    expect(bytes.length === Math.ceil(count / 8), 'a bit for each item of a splice')
    return { at, count, spans: spansOfBits(bytes, at, count) }
  }
  expect(json.length % 2 === 0, 'a splice')
  const spans = json.slice(2)
  for (let span = 0; span < spans.length; span += 2) {
    expect(
      (spans[span] === NEW || isCount(spans[span])) && isCount(spans[span + 1]),
      'spans in a splice',
    )
  }
  const splice = { at, count, spans }
  expectNewItems(splice, newItems)
  return splice
}

export function expectNewItems({ spans }: Splice, newItems: number): void {
  for (let span = 0; span < spans.length; span += 2)
    if (spans[span] === NEW) newItems -= spans[span + 1]!
  expect(newItems >= 0, 'a value for each new slot of a splice')
}

/** Undefined if the splice moves or adds an item. */
function bitsOf({ at, count, spans }: Splice): Uint8Array | undefined {
  const bits = new Uint8Array(Math.ceil(count / 8))
  let end = 0
  for (let span = 0; span < spans.length; span += 2) {
    const start = spans[span]! - at
    if (start < end) return undefined
    end = start + spans[span + 1]!
    for (let item = start; item < end; item++) bits[item >> 3]! |= 1 << (item & 7)
  }
  return bits
}

function spansOfBits(bits: Uint8Array, at: number, count: number): number[] {
  const spans: number[] = []
  let wasKept = false
  for (let item = 0; item < count; item++) {
    const isKept = (bits[item >> 3]! & (1 << (item & 7))) !== 0
    if (isKept && wasKept) spans[spans.length - 1]!++
    else if (isKept) spans.push(at + item, 1)
    wasKept = isKept
  }
  return spans
}
