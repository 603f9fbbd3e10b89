// A packed note is a run of slots in a long array. It starts with a header, and goes on with the
// object's values:
//
//   { id: 7, tags }   the object, its layout, 2, its index, 7, tags
//   [0.5, 1.5]        the list, NUMBERS, 2, its index, where these two start and end in `numbers`

import { Contents } from '../../core/values/contents.ts'
import type { Fields } from '../../core/values/fields.ts'
import { isImmutableJs } from '../../core/values/shape.ts'
import { dateCopy, isAsCopied, type ShallowCopy } from './shallow-copy.ts'

/** Undefined once the note has been unpacked. */
export const OBJECT = 0
export const LAYOUT = 1
/** How many slots follow the header. */
export const LENGTH = 2
/** Its index in the tree; for a constant, `~index`. */
export const INDEX = 3
export const HEADER = 4

/** What a copy has beside its values. Rows mostly share one. */
export interface Layout {
  /** A Date's one value is its time. */
  kind: Contents['kind'] | 'date' | 'numbers'
  prototype: object | null
  name: string | undefined
  keys: unknown[] | undefined
}

export const NUMBERS: Layout = {
  kind: 'numbers',
  prototype: Array.prototype,
  name: undefined,
  keys: undefined,
}

export interface Slots {
  slots: unknown[]
  used: number
  /** The items of lists that have only numbers. In a slot, each fraction would be an object. */
  numbers: number[]
  usedNumbers: number
}

export function indexAt(slots: unknown[], slot: number): number {
  const index = slots[slot + INDEX] as number
  return index < 0 ? ~index : index
}

/** How many values the object of a note has. */
export function widthAt(slots: unknown[], slot: number): number {
  if (slots[slot + LAYOUT] !== NUMBERS) return slots[slot + LENGTH] as number
  return (slots[slot + HEADER + 1] as number) - (slots[slot + HEADER] as number)
}

export function copyAt({ slots, numbers }: Slots, slot: number): ShallowCopy {
  const { kind, prototype, name, keys } = slots[slot + LAYOUT] as Layout
  const values = slots.slice(slot + HEADER, slot + HEADER + (slots[slot + LENGTH] as number))
  if (kind === 'date') return dateCopy(values[0] as number, prototype)
  if (kind !== 'numbers') return new Contents(kind, name, keys, values)
  return new Contents('array', undefined, undefined, numbers.slice(...(values as number[])))
}

/** Whether an object still is as its note has it. False if in doubt. */
export function isAsPacked(value: object, chunk: Slots, slot: number): boolean {
  const { slots } = chunk
  const layout = slots[slot + LAYOUT] as Layout
  if (isImmutableJs(layout)) return true
  const { kind, keys } = layout
  const start = slot + HEADER
  try {
    if (kind === 'object') return hasFields(value as Fields, keys!, slots, start)
    if (kind === 'array')
      return hasItems(value as unknown[], slots, start, slots[slot + LENGTH] as number)
    if (kind === 'numbers')
      return hasNumbers(
        value as unknown[],
        chunk.numbers,
        slots[start] as number,
        slots[start + 1] as number,
      )
    if (kind === 'date') return Object.is(+value, slots[start])
    return isAsCopied(value, copyAt(chunk, slot))
  } catch {
    return false
  }
}

function hasFields(object: Fields, keys: unknown[], slots: unknown[], start: number): boolean {
  let at = 0
  for (const key in object) {
    if (key !== keys[at] || !Object.is(object[key], slots[start + at])) return false
    at++
  }
  return at === keys.length
}

function hasItems(items: unknown[], slots: unknown[], start: number, length: number): boolean {
  if (items.length !== length) return false
  for (let at = 0; at < length; at++) if (!Object.is(items[at], slots[start + at])) return false
  return true
}

/** It reads by iterator, as `packNumbers` explains. */
function hasNumbers(items: unknown[], numbers: number[], start: number, end: number): boolean {
  let at = start
  for (const item of items) if (at === end || !Object.is(item, numbers[at++])) return false
  return at === end
}
