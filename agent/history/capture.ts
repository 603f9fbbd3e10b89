import type { Contents } from '../../core/values/contents.ts'
import type { Fields } from '../../core/values/fields.ts'
import {
  type FlaggedPlace,
  isInAny,
  type ObjectSet,
  type TreeWriter,
} from '../../core/values/plain-tree.ts'
import { SecretScreen } from '../../core/values/secret-screen.ts'
import { isLocatableText, SHARED_STRING_LENGTH, TAG } from '../../core/values/tags.ts'
import { GUEST, Guests } from './guests.ts'
import type { Note } from './note.ts'
import type { ObjectNotes } from './object-notes.ts'
import {
  type Chunk,
  contentsAt,
  HEADER,
  INDEX,
  isPacked,
  isReusableRoot,
  KEYS,
  LENGTH,
  OBJECT,
  type PackedTree,
} from './packed-trees.ts'
import type { Scales } from './scales.ts'
import { isSameCopy, MAX_SEARCHED_KEYS } from './shallow-copy.ts'

const MAX_DEPTH = 100
const NO_KEYS: string[] = []
/** In place of a slot. */
const NOT_PLAIN = -1

/** What `JSON.stringify` is to get: a value itself, `GUEST`, or a copy with `GUEST` within it. */
type Json = object | string

/** For an object that had a note already. `contents` is undefined if it is deeply frozen. */
export type OnKnown = (value: object, note: Note, contents: Contents | undefined) => void

/** Whether `JSON.stringify` writes an object as the encoder does, as far as its class tells. */
export function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value)
  if (prototype !== Array.prototype && prototype !== Object.prototype) return false
  // A Vue proxy passes for plain, and must not be read.
  return !(value as Fields).__v_raw && !(value as Fields).toJSON
}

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
  private screen: SecretScreen | undefined = undefined
  /** An object that is in none of these is new to the notes and to the writer, as most are. */
  private met: ObjectSet[] = []
  /** Whether the last value that was visited is deeply frozen. */
  private wasConstant = false
  /** Rows mostly have the keys of the row before, and then share that list. */
  private readonly keysByDepth = new Array<string[]>(MAX_DEPTH + 1).fill(NO_KEYS)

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
      this.writer = this.chunk = this.guests = this.screen = undefined
      this.met = []
      this.keysByDepth.fill(NO_KEYS)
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
    if (slot === NOT_PLAIN) return undefined
    const chunk = this.chunk!
    this.notes.packed.list(value, chunk, slot)
    return this.visitValues(value, chunk.slots, slot, depth, isInFrozen && Object.isFrozen(value))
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
    const seen = this.notes.peek(value)
    if (seen && this.guests!.addIfRepeated(value, seen, parent, position)) {
      this.wasConstant = seen.isConstant
      return GUEST
    }
    // As a guest, a response that is handed on keeps its tree and its text.
    if (this.writer!.isTaken(value, seen) || (depth > 0 && isReusableRoot(seen))) return undefined
    const slot = this.pack(value, parent, position, depth)
    if (slot === NOT_PLAIN) return undefined
    const chunk = this.chunk!
    const note = seen && this.takeOver(value, seen, chunk, slot)
    if (note) {
      note.tree = chunk.tree
      note.index = chunk.slots[slot + INDEX] as number
    } else this.notes.packed.list(value, chunk, slot)

    const isFrozen = isInFrozen && Object.isFrozen(value)
    const json = this.visitValues(value, chunk.slots, slot, depth, isFrozen)
    if (note) this.onKnown(value, note, this.wasConstant ? undefined : contentsAt(chunk, slot))
    return json
  }

  /** Numbers an object and copies it into `chunk`. Gives the slot at which that note starts. */
  private pack(value: object, parent: number, position: number, depth: number): number {
    const chunk = (this.chunk = this.notes.packed.withRoom(this.chunk!))
    const { tree, slots, used: slot } = chunk
    let length: number
    try {
      if (depth > MAX_DEPTH || !isPlain(value)) return NOT_PLAIN
      length = Array.isArray(value)
        ? copyItems(value, slots, slot)
        : this.copyFields(value as Fields, slots, slot, depth)
    } catch {
      // A getter threw, or a proxy refused to be read.
      return NOT_PLAIN
    }
    if (length === NOT_PLAIN) return NOT_PLAIN
    // An object that turned out to be a guest may have left a value here.
    slots[slot + OBJECT] = undefined
    slots[slot + LENGTH] = length
    slots[slot + INDEX] = this.number(parent, position)
    chunk.used = slot + HEADER + length
    tree.objectCount++
    tree.valueCount += length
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
    const keys = slots[slot + KEYS] as string[] | undefined
    const length = slots[slot + LENGTH] as number
    const index = slots[slot + INDEX] as number
    const start = slot + HEADER
    const flagged = this.screen?.flag(keys, slots.slice(start, start + length))
    let json = value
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
        if (Number.isFinite(child) && !Object.is(child, -0)) continue
      } else if (typeof child === 'boolean' || child === null) continue
      else if (typeof child === 'object') {
        written = this.visit(child, index, at, depth + 1, isFrozen)
        if (written && !this.wasConstant) isConstant = false
      }
      if (!written) isConstant = this.guests!.add(child, index, at, place) && isConstant
      else if (written === child) continue
      if (json === value) json = keys ? { ...value } : slots.slice(start, start + length)
      const copy = json as Fields
      copy[keys ? keys[at]! : at] = written ?? GUEST
    }
    if (isConstant) slots[slot + INDEX] = ~index
    this.wasConstant = isConstant
    return json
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
  private takeOver(value: object, seen: Note, chunk: Chunk, slot: number): Note | undefined {
    if (!seen.tree) return seen
    if (isPacked(seen.tree)) seen.tree.isWhole = false
    const isSame = !seen.copy || isSameCopy(seen.copy, contentsAt(chunk, slot))
    return isSame && this.notes.packed.remove(value) ? undefined : this.notes.get(value)
  }

  private number(parent: number, position: number): number {
    const { positions, parents } = this.chunk!.tree
    positions.push(position)
    return parents.push(parent) - 1
  }

  /** Copies the keys and values into the note at a slot, and gives how many they are. */
  private copyFields(object: Fields, slots: unknown[], slot: number, depth: number): number {
    const start = slot + HEADER
    let keys = this.keysByDepth[depth]!
    let hasOtherKeys = false
    let count = 0
    for (const key in object) {
      if (keys[count] !== key) hasOtherKeys = true
      slots[start + count++] = object[key]
    }
    if (hasOtherKeys || count !== keys.length) {
      keys = Object.keys(object)
      // The second is a React element's.
      if (keys.includes(TAG) || keys.includes('$$typeof')) return NOT_PLAIN
      if (this.screen && keys.some(this.screen.hasSecretInText, this.screen)) return NOT_PLAIN
      this.keysByDepth[depth] = keys
    }
    // The text would lack them, and so would the copy.
    if (count <= MAX_SEARCHED_KEYS && Object.getOwnPropertySymbols(object).length > 0)
      return NOT_PLAIN
    slots[slot + KEYS] = keys
    return count
  }
}

/** As `copyFields`, for a list. */
function copyItems(items: unknown[], slots: unknown[], slot: number): number {
  const { length } = items
  const start = slot + HEADER
  for (let at = 0; at < length; at++) {
    const item = (slots[start + at] = items[at])
    // A sparse array's length can be in the billions.
    if (item === undefined && !(at in items)) return NOT_PLAIN
  }
  slots[slot + KEYS] = undefined
  return length
}
