// Compares objects with their packed notes where those lie. Making a `Note` of each costs far more.

import { isObject } from '../../core/values/fields.ts'
import { keepHiddenClass } from '../../core/values/hidden-classes.ts'
import { isInAny, type ObjectSet } from '../../core/values/plain-tree.ts'
import {
  HEADER,
  INDEX,
  isAsPacked,
  type Layout,
  LAYOUT,
  LENGTH,
  OBJECT,
  widthAt,
} from './packed-note.ts'
import { auditsOf, type Chunk } from './packed-trees.ts'

/**
 * Undefined unless a tree is just as it was packed into these chunks. Gives those of its objects
 * whose notes have been unpacked, or that are in one of the sets.
 */
export function checkTree(root: object, chunks: Chunk[], sets: ObjectSet[]): object[] | undefined {
  const pending = [root]
  const found: object[] = []
  return chunks.every((chunk) => checkChunk(chunk, pending, sets, found)) ? found : undefined
}

/** `pending` ends with the object of the chunk's first note. */
function checkChunk(chunk: Chunk, pending: object[], sets: ObjectSet[], found: object[]): boolean {
  const { slots, used } = chunk
  for (let slot = 0; slot < used;) {
    const value = pending.pop()!
    if (!isAsPacked(value, chunk, slot)) return false
    if (Object.getPrototypeOf(value) !== (slots[slot + LAYOUT] as Layout).prototype) return false
    if (slots[slot + OBJECT] !== value || isInAny(sets, value)) found.push(value)
    const start = slot + HEADER
    slot = start + (slots[slot + LENGTH] as number)
    for (let at = slot - 1; at >= start; at--)
      if (isObject(slots[at])) pending.push(slots[at] as object)
  }
  return true
}

/** What a run needs of the `Comparison` that it is part of. */
interface Pass {
  pass: number
  hasSeen(audit: number): boolean
}

/** Audits objects in the order of their notes, in which each is followed by those within it. */
export class PackedRun {
  steps: number
  /** The steps that the last object would have made, if that is over the limit. */
  needed = 0
  /** The note that is next. */
  private slot: number
  private readonly chunk: Chunk
  private readonly comparison: Pass
  private readonly limit: number

  constructor(chunk: Chunk, slot: number, comparison: Pass, steps: number, limit: number) {
    this.chunk = chunk
    this.slot = slot
    this.comparison = comparison
    this.steps = steps
    this.limit = limit
  }

  /** Takes the objects of a queue from a position on, as far as it can. Gives where it stopped. */
  takeAll(queue: object[], first: number): number {
    const audits = auditsOf(this.chunk.tree)
    let at = first
    while (at < queue.length && this.take(queue[at]!, audits, queue)) at++
    return at
  }

  /**
   * False unless the next note is that of this object, which is unchanged and fits the limit. The
   * objects within it that cannot be taken so are added to `rest`.
   */
  private take(value: object, audits: number[], rest: object[]): boolean {
    const { chunk, slot, comparison } = this
    const { slots } = chunk
    if (slot >= chunk.used || slots[slot + OBJECT] !== value) return false
    const index = slots[slot + INDEX] as number
    const length = slots[slot + LENGTH] as number
    if (index < 0 || comparison.hasSeen(audits[index]!)) return false
    const steps = this.steps + widthAt(slots, slot) + 1
    if (steps > this.limit) this.needed = steps
    if (steps > this.limit || !isAsPacked(value, chunk, slot)) return false
    audits[index] = comparison.pass
    this.steps = steps
    const end = (this.slot = slot + HEADER + length)
    for (let at = slot + HEADER; at < end; at++) {
      const member = slots[at]
      if (isObject(member) && !this.take(member, audits, rest)) rest.push(member)
    }
    return true
  }
}

keepHiddenClass(PackedRun)
