import type { Contents } from '../../core/values/contents.ts'
import { SHARED_STRING_LENGTH } from '../../core/values/tags.ts'
import { Description } from './description.ts'
import { type ShallowCopy, widthOf } from './shallow-copy.ts'

const BYTES_PER_OBJECT = 400
const BYTES_PER_MEMBER = 24
/** Beside those that it lists, a description takes about as much as this many objects. */
const DESCRIPTION_OBJECTS = 3
const BYTES_PER_SPLICED_ITEM = 16
/** A wide object, a Map or a Set is a hash table. */
const BYTES_PER_SPLICED_ENTRY = 64
/** A larger buffer, such as a WebAssembly memory, is likely to be the app's for good. */
const MAX_BUFFER_BYTES = 4e6
const TWO_BYTE_CHARACTER = /[\u0100-\uffff]/

/**
 * Adds up about how many bytes the app's values keep alive. An entry's text covers their short
 * strings, but it may have little of a long one or of a buffer.
 */
export class Scales {
  private bytes = 0
  /** A text mostly comes in an action, and right after that in the state. */
  private lastText = ''
  private readonly buffers = new WeakSet<ArrayBufferLike>()

  addObjects(objects: number, members: number): void {
    this.bytes += objects * BYTES_PER_OBJECT + members * BYTES_PER_MEMBER
  }

  /** For an object and its copy. */
  addCopy(copy: ShallowCopy | undefined): void {
    const objects = copy instanceof Description ? DESCRIPTION_OBJECTS + copy.width : 1
    this.addObjects(objects, widthOf(copy))
  }

  /** For a container of whose children the text has only a few. */
  addSpliced({ kind, values }: Contents): void {
    this.bytes +=
      values.length * (kind === 'array' ? BYTES_PER_SPLICED_ITEM : BYTES_PER_SPLICED_ENTRY)
  }

  addIfLongText(value: unknown): void {
    if (typeof value !== 'string' || value.length < SHARED_STRING_LENGTH) return
    if (value !== this.lastText)
      this.bytes += value.length * (TWO_BYTE_CHARACTER.test(value) ? 2 : 1)
    this.lastText = value
  }

  /** A view keeps all of its buffer alive. */
  addBufferOf({ buffer, byteLength }: ArrayBufferView): void {
    if (!this.buffers.has(buffer))
      this.bytes += Math.min(buffer.byteLength - byteLength, MAX_BUFFER_BYTES)
    this.buffers.add(buffer)
  }

  /** Gives what has been added since the last call. */
  take(): number {
    const { bytes } = this
    this.bytes = 0
    this.lastText = ''
    return bytes
  }
}
