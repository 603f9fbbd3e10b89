import { getHeapStatistics } from 'node:v8'
import { limits, MEGABYTE, megabytes } from './limits.ts'

/** Text up to this size can neither nest too deeply nor fill the heap. */
export const SMALL_JSON_BYTES = MEGABYTE

const [QUOTE, BACKSLASH, COMMA, NEWLINE] = Buffer.from('"\\,\n')
const [OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET] = Buffer.from('{}[]')
/** Roughly what V8 spends on each, beside the text itself. */
const [CONTAINER_BYTES, ITEM_BYTES] = [64, 16]

interface JsonSize {
  /** Whether every string and bracket that opens also closes. */
  balanced: boolean
  /** An estimate of the memory that the text takes once parsed. */
  heapBytes: number
}

/** Looks over JSON, or JSON Lines, without building it. Throws if it nests too deeply. */
export function measureJson(bytes: Uint8Array): JsonSize {
  let heapBytes = 2 * bytes.length
  let depth = 0
  let index = 0
  for (; index < bytes.length; index++) {
    const byte = bytes[index]
    if (byte === QUOTE) {
      while (++index < bytes.length && bytes[index] !== QUOTE && bytes[index] !== NEWLINE)
        if (bytes[index] === BACKSLASH) index++
    } else if (byte === COMMA) heapBytes += ITEM_BYTES
    else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) depth--
    else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
      heapBytes += CONTAINER_BYTES
      if (++depth > limits.nesting)
        throw new Error(`it nests deeper than the limit of ${limits.nesting} levels`)
    }
  }
  return { balanced: depth === 0 && index === bytes.length, heapBytes }
}

/** Running out of memory in `JSON.parse` ends the process; this throws an error first. */
export function assertParsable(bytes: Uint8Array): void {
  if (bytes.length <= SMALL_JSON_BYTES) return
  const { heapBytes } = measureJson(bytes)
  const { heap_size_limit: limit, used_heap_size: used } = getHeapStatistics()
  if (heapBytes > (limit - used) * 0.8) {
    throw new Error(
      `it needs about ${megabytes(heapBytes)} of memory, which is more than Node has left. Raise --max-old-space-size in NODE_OPTIONS`,
    )
  }
}
