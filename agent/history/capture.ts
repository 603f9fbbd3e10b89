import { copyOfWide, WIDE_OBJECT } from '../../core/values/contents.ts'
import { type Fields, isObject } from '../../core/values/fields.ts'
import { isJsonNumber, isoText } from '../../core/values/leaf-text.ts'
import {
  type FlaggedPlace,
  isInAny,
  type ObjectSet,
  type TreeWriter,
} from '../../core/values/plain-tree.ts'
import { SecretScreen } from '../../core/values/secret-screen.ts'
import { isImmutableJs } from '../../core/values/shape.ts'
import { isLocatableText, SHARED_STRING_LENGTH, taggedJson } from '../../core/values/tags.ts'
import { Guests } from './guests.ts'
import type { Note } from './note.ts'
import type { ObjectNotes } from './object-notes.ts'
import {
  copyAt,
  HEADER,
  INDEX,
  type Layout,
  LAYOUT,
  LENGTH,
  NUMBERS,
  OBJECT,
  widthAt,
} from './packed-note.ts'
import { type Chunk, isPacked, isReusableRoot, type PackedTree } from './packed-trees.ts'
import { Packer } from './packer.ts'
import type { Scales } from './scales.ts'
import { isUnchangeable, isSameCopy, type ShallowCopy } from './shallow-copy.ts'

/** In place of a slot. */
const NOT_PACKED = -1

/**
 * What `JSON.stringify` is to get: a value itself, its tagged form, a guest's mark, or a copy with
 * these within it.
 */
type Json = object | string

/** For an object that had a note already. `copy` is undefined if it is deeply frozen. */
export type OnKnown = (value: object, note: Note, copy: ShallowCopy | undefined) => void

/**
 * Numbers the objects of a plain tree, packs a copy of each and finds its guests, all in one pass:
 * on a large response, each further pass costs about as much as writing it.
 */
export class Capture {
  private readonly notes: ObjectNotes
  private readonly scales: Scales
  private readonly onKnown: OnKnown
  /** Where the next note goes. */
  private chunk: Chunk | undefined = undefined
  private writer: TreeWriter | undefined = undefined
  private guests: Guests | undefined = undefined
  private packer: Packer | undefined = undefined
  private screen: SecretScreen | undefined = undefined
  /** An object that is in none of these is new to the notes and to the writer, as most are. */
  private met: ObjectSet[] = []
  /** Whether the last value that was visited is deeply frozen. */
  private wasConstant = false

  constructor({ notes, scales }: { notes: ObjectNotes; scales: Scales }, onKnown: OnKnown) {
    this.notes = notes
    this.scales = scales
    this.onKnown = onKnown
  }

  /** Fills an empty tree, and gives the value's text if that can be had. */
  run(root: object, tree: PackedTree, writer: TreeWriter, isInGuest: boolean): string | undefined {
    this.chunk = this.notes.packed.start(tree, isInGuest)
    this.writer = writer
    this.screen = writer.redact && new SecretScreen(writer.redact)
    this.packer = new Packer(this.screen)
    this.met = [...this.notes.sets(), ...writer.suspects()]
    const guests = (this.guests = new Guests(tree, writer, this.notes))
    try {
      const json = this.visitMet(root, -1, 0, 0, true)
      const text = json && guests.insertInto(JSON.stringify(json))
      if (guests.areSelfContained) tree.text = text
      return text
    } catch {
      // The text is too long for a string, or a getter threw the second time.
      return undefined
    } finally {
      if (tree.objectCount === 0) this.notes.packed.drop(tree)
      this.writer = this.chunk = this.guests = this.packer = this.screen = undefined
      this.met = []
    }
  }

  /**
   * Undefined for a guest that is yet to be added. Within an object that is not frozen, nothing
   * counts as frozen.
   */
  private visit(
    value: object,
    parent: number,
    position: number,
    depth: number,
    isInFrozen: boolean,
  ): Json | undefined {
    if (isInAny(this.met, value)) return this.visitMet(value, parent, position, depth, isInFrozen)
    const slot = this.pack(value, parent, position, depth)
    if (slot === NOT_PACKED) return undefined
    const chunk = this.chunk!
    this.notes.packed.list(value, chunk, slot)
    return this.visitValues(value, chunk.slots, slot, depth, isInFrozen && isUnchangeable(value))
  }

  /**
   * As `visit`, for an object that may be in this tree already, be taken, or have a note. The two are
   * apart because V8 discards its code for this one again and again, and most objects need none of it.
   */
  private visitMet(
    value: object,
    parent: number,
    position: number,
    depth: number,
    isInFrozen: boolean,
  ): Json | undefined {
    const seen = this.notes.peekAtPlace(value)
    const reference = seen && this.guests!.addIfRepeated(value, seen, parent, position)
    if (reference) {
      this.wasConstant = seen.isConstant
      return reference
    }
    // As a guest, a response that is handed on keeps its tree and its text.
    if (this.writer!.isTaken(value, seen) || (depth > 0 && isReusableRoot(seen))) return undefined
    const slot = this.pack(value, parent, position, depth)
    if (slot === NOT_PACKED) return undefined
    const chunk = this.chunk!
    const note = seen && this.takeOver(value, chunk, slot)
    if (note) {
      chunk.tree.notedCount++
      note.tree = chunk.tree
      note.index = chunk.slots[slot + INDEX] as number
    } else this.notes.packed.list(value, chunk, slot)

    const isFrozen = isInFrozen && isUnchangeable(value)
    const json = this.visitValues(value, chunk.slots, slot, depth, isFrozen)
    if (note) this.onKnown(value, note, this.wasConstant ? undefined : copyAt(chunk, slot))
    return json
  }

  /** Numbers an object and copies it into `chunk`. Gives the slot at which that note starts. */
  private pack(value: object, parent: number, position: number, depth: number): number {
    const chunk = (this.chunk = this.notes.packed.withRoom(this.chunk!))
    const { tree, slots, used: slot } = chunk
    if (!this.packer!.pack(value, chunk, depth)) return NOT_PACKED
    // An object that turned out to be a guest may have left a value here.
    slots[slot + OBJECT] = undefined
    slots[slot + INDEX] = this.number(parent, position)
    chunk.used = slot + HEADER + (slots[slot + LENGTH] as number)
    tree.objectCount++
    tree.valueCount += widthAt(slots, slot)
    return slot
  }

  /** Goes on within an object whose note is at a slot. */
  private visitValues(
    value: object,
    slots: unknown[],
    slot: number,
    depth: number,
    isFrozen: boolean,
  ): object {
    const layout = slots[slot + LAYOUT] as Layout
    if (layout.kind === 'date') {
      this.wasConstant = false
      return taggedJson('date', isoText(slots[slot + HEADER] as number))
    }
    const { kind, name } = layout
    isFrozen ||= isImmutableJs(layout)
    const keys = kind === 'object' ? (layout.keys as string[]) : undefined
    const length = layout === NUMBERS ? 0 : (slots[slot + LENGTH] as number)
    const index = slots[slot + INDEX] as number
    const start = slot + HEADER
    const flagged = this.screen?.flag(keys, slots.slice(start, start + length))
    const hasTag = kind === 'map' || kind === 'set' || name !== undefined
    let json = hasTag ? plainCopy(value, slots, slot) : value
    let isConstant = isFrozen
    for (let at = 0; at < length; at++) {
      const child = slots[start + at]
      let written: Json | undefined
      let place: FlaggedPlace | undefined
      if (flagged?.has(at)) {
        place = { holder: value, key: keys ? keys[at]! : at }
        this.scales.addIfLongText(child)
      } else if (typeof child === 'string') {
        if (child.length < SHARED_STRING_LENGTH) continue
        written = this.visitText(child, index, at)
      } else if (typeof child === 'number') {
        if (isJsonNumber(child)) continue
      } else if (typeof child === 'boolean' || child === null) continue
      else if (typeof child === 'object') {
        written = this.visit(child, index, at, depth + 1, isFrozen)
        if (written && !this.wasConstant) isConstant = false
      }
      if (written === undefined) {
        written = this.guests!.add(child, index, at, place)
        isConstant &&= !isObject(child) || !!this.notes.get(child)?.isConstant
      } else if (written === child) continue
      if (json === value) json = plainCopy(value, slots, slot)
      const copy = json as Fields
      copy[keys ? keys[at]! : at] = written
    }
    if (isConstant) slots[slot + INDEX] = ~index
    this.wasConstant = isConstant
    if (name !== undefined) this.writer!.noteInstance(value, name)
    return hasTag ? withTag(layout, json) : json
  }

  /** Undefined for a guest. As such, a very long text is written only once. */
  private visitText(text: string, parent: number, position: number): string | undefined {
    this.scales.addIfLongText(text)
    if (isLocatableText(text)) return undefined
    this.number(parent, position)
    return text
  }

  /**
   * For an object that has been seen before. Gives its note, unless that is packed and says the
   * same as the new one at a slot, which then takes its place.
   */
  private takeOver(value: object, chunk: Chunk, slot: number): Note | undefined {
    const seen = this.notes.peek(value)!
    if (!seen.tree) return seen
    if (isPacked(seen.tree)) seen.tree.isWhole = false
    const isSame = !seen.copy || isSameCopy(seen.copy, copyAt(chunk, slot))
    return isSame && this.notes.packed.remove(value) ? undefined : this.notes.get(value)
  }

  private number(parent: number, position: number): number {
    const { positions, parents } = this.chunk!.tree
    positions.push(position)
    return parents.push(parent) - 1
  }
}

/** `json` is a `plainCopy`. */
function withTag({ kind, name, keys }: Layout, json: object): object {
  if (kind !== 'map') return taggedJson(kind, json, name)
  const pairs: unknown[] = []
  for (let at = 0; at < keys!.length; at++) pairs.push(keys![at], (json as unknown[])[at])
  return taggedJson(kind, pairs, name)
}

/** A plain object with the fields of the note at a slot, or else a list with its values. */
function plainCopy(value: object, slots: unknown[], slot: number): object {
  const layout = slots[slot + LAYOUT] as Layout
  const { kind, keys } = layout
  const start = slot + HEADER
  const length = slots[slot + LENGTH] as number
  if (kind !== 'object') return slots.slice(start, start + length)
  // A Record's fields are not its own properties.
  if (isImmutableJs(layout))
    return Object.fromEntries(keys!.map((key, at) => [key, slots[start + at]]))
  return length < WIDE_OBJECT ? { ...value } : copyOfWide(value as Fields, keys as string[])
}
