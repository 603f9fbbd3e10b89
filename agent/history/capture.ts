import { type Contents, contentsOf } from '../../core/values/contents.ts'
import type { Fields } from '../../core/values/fields.ts'
import { isInAny, type ObjectSet, type TreeWriter } from '../../core/values/plain-tree.ts'
import { SHARED_STRING_LENGTH, TAG } from '../../core/values/tags.ts'
import type { Note } from './note.ts'
import type { ObjectNotes } from './object-notes.ts'
import { checkTree } from './packed-comparison.ts'
import {
  type Chunk,
  contentsAt,
  HEADER,
  INDEX,
  isPacked,
  KEYS,
  LENGTH,
  type PackedTree,
} from './packed-trees.ts'
import type { Scales } from './scales.ts'
import { isSameCopy, MAX_SEARCHED_KEYS } from './shallow-copy.ts'

const MAX_DEPTH = 100
/** The encoder has a limit of its own for a text, which lies above this. */
const MAX_STRING_LENGTH = 1e7
const NO_KEYS: string[] = []
const NOT_PLAIN = new Error('not plain JSON')

/** For an object that had a note already. `contents` is undefined if it is deeply frozen. */
type OnKnown = (value: object, note: Note, contents: Contents | undefined) => void

/**
 * Checks that a value is plain JSON, numbers its objects and packs a copy of each, all in one pass:
 * on a large response, each further pass costs about as much as writing it.
 */
export class Capture {
  /** Whether the last tree took over notes from an earlier one, and so stays in any case. */
  hasMovedNotes = false
  private readonly notes: ObjectNotes
  private readonly scales: Scales
  private readonly onKnown: OnKnown
  /** Where the next note goes. */
  private chunk: Chunk | undefined = undefined
  private writer: TreeWriter | undefined = undefined
  /** An object that is in none of these is new to the notes and to the writer, as most are. */
  private met: ObjectSet[] = []
  /** The notes that were put in the tree, and are not packed. */
  private readonly known: Note[] = []
  /** Rows mostly have the keys of the row before, and then share that list. */
  private readonly keysByDepth = new Array<string[]>(MAX_DEPTH + 1).fill(NO_KEYS)

  constructor({ notes, scales }: { notes: ObjectNotes; scales: Scales }, onKnown: OnKnown) {
    this.notes = notes
    this.scales = scales
    this.onKnown = onKnown
  }

  /** Fills an empty tree, and gives the value's text. Undefined if that is not plain. */
  run(root: object, tree: PackedTree, writer: TreeWriter): string | undefined {
    this.hasMovedNotes = false
    // Every object would seem to have such a field.
    if (Object.keys(Object.prototype).length > 0) return undefined
    this.chunk = this.notes.packed.start(tree)
    this.writer = writer
    this.met = [...this.notes.sets(), ...writer.suspects()]
    try {
      this.visit(root, -1, 0, 0, true)
      return JSON.stringify(root)
    } catch {
      for (const note of this.known) note.tree = undefined
      if (!this.hasMovedNotes) this.notes.packed.drop(tree)
      return undefined
    } finally {
      this.writer = this.chunk = undefined
      this.met = []
      this.known.length = 0
      this.keysByDepth.fill(NO_KEYS)
    }
  }

  /**
   * The tree that an earlier action has brought, if this value is just that and no state has had it.
   * An app often hands a response on from one action to the next.
   */
  findAgain(root: object, writer: TreeWriter): PackedTree | undefined {
    const { notes } = this
    const slot = notes.peek(root)
    const tree = slot?.tree
    if (slot?.index !== 0 || !isPacked(tree) || tree.text === undefined) return undefined
    if (writer.isTaken(root, slot)) return undefined
    const doubtful = checkTree(root, notes.packed.chunksOf(tree)!, writer.suspects())
    const isFree = (value: object): boolean =>
      notes.peek(value)?.tree === tree && !writer.isTaken(value, slot)
    if (!doubtful?.every(isFree)) return undefined
    for (const value of doubtful) {
      const note = notes.get(value)!
      this.onKnown(value, note, note.isConstant ? undefined : contentsOf(value))
    }
    return tree
  }

  /** Whether the value is deeply frozen. Within an object that is not, nothing counts as frozen. */
  private visit(
    value: object,
    parent: number,
    position: number,
    depth: number,
    isInFrozen: boolean,
  ): boolean {
    if (isInAny(this.met, value)) return this.visitMet(value, parent, position, depth, isInFrozen)
    const slot = this.pack(value, parent, position, depth)
    const chunk = this.chunk!
    this.notes.packed.list(value, chunk, slot)
    return this.visitValues(chunk.slots, slot, depth, isInFrozen && Object.isFrozen(value))
  }

  /** As `visit`, for an object that may be in this tree already, be taken, or have a note. */
  private visitMet(
    value: object,
    parent: number,
    position: number,
    depth: number,
    isInFrozen: boolean,
  ): boolean {
    const { tree } = this.chunk!
    const seen = this.notes.peek(value)
    if (seen?.tree === tree || this.writer!.isTaken(value, seen)) throw NOT_PLAIN
    const slot = this.pack(value, parent, position, depth)
    const chunk = this.chunk!
    const note = seen && this.takeOver(value, seen, chunk, slot)
    if (note) {
      note.tree = tree
      note.index = chunk.slots[slot + INDEX] as number
      this.known.push(note)
    } else this.notes.packed.list(value, chunk, slot)

    const isFrozen = isInFrozen && Object.isFrozen(value)
    const isConstant = this.visitValues(chunk.slots, slot, depth, isFrozen)
    if (note) this.onKnown(value, note, isConstant ? undefined : contentsAt(chunk, slot))
    return isConstant
  }

  /** Numbers an object and copies it into `chunk`. Gives the slot at which that note starts. */
  private pack(value: object, parent: number, position: number, depth: number): number {
    const prototype: unknown = Object.getPrototypeOf(value)
    const isArray = prototype === Array.prototype
    if ((!isArray && prototype !== Object.prototype) || depth > MAX_DEPTH) throw NOT_PLAIN
    // A Vue proxy passes for plain, and must not be read.
    if ((value as Fields).__v_raw || (value as Fields).toJSON) throw NOT_PLAIN

    const chunk = (this.chunk = this.notes.packed.withRoom(this.chunk!))
    const { slots, used: slot } = chunk
    const start = slot + HEADER
    const end = isArray
      ? copyItems(value as unknown[], slots, start)
      : this.copyFields(value as Fields, slots, slot, depth)
    slots[slot + LENGTH] = end - start
    slots[slot + INDEX] = this.number(parent, position)
    chunk.used = end
    chunk.tree.valueCount += end - start
    return slot
  }

  /** Goes on within the object whose note is at a slot. Whether that is deeply frozen. */
  private visitValues(slots: unknown[], slot: number, depth: number, isFrozen: boolean): boolean {
    const index = slots[slot + INDEX] as number
    const start = slot + HEADER
    const end = start + (slots[slot + LENGTH] as number)
    let isConstant = isFrozen
    for (let at = start; at < end; at++) {
      const child = slots[at]
      if (typeof child === 'string') {
        if (child.length < SHARED_STRING_LENGTH) continue
        if (child.length > MAX_STRING_LENGTH) throw NOT_PLAIN
        this.scales.addIfLongText(child)
        this.number(index, at - start)
      } else if (typeof child === 'number') {
        if (!Number.isFinite(child) || Object.is(child, -0)) throw NOT_PLAIN
      } else if (typeof child === 'object') {
        if (child && !this.visit(child, index, at - start, depth + 1, isFrozen)) isConstant = false
      } else if (typeof child !== 'boolean') throw NOT_PLAIN
    }
    if (isConstant) slots[slot + INDEX] = ~index
    return isConstant
  }

  /**
   * For an object that has been seen before. Gives its note, unless that is packed and says the
   * same as the new one at a slot, which then takes its place.
   */
  private takeOver(value: object, seen: Note, chunk: Chunk, slot: number): Note | undefined {
    if (!seen.tree) return seen
    const isSame = !seen.copy || isSameCopy(seen.copy, contentsAt(chunk, slot))
    if (!isSame || !this.notes.packed.remove(value)) return this.notes.get(value)
    this.hasMovedNotes = true
    return undefined
  }

  private number(parent: number, position: number): number {
    const { positions, parents } = this.chunk!.tree
    positions.push(position)
    return parents.push(parent) - 1
  }

  /** Copies the keys and values into the note at a slot, and gives its end. */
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
      keys = this.keysByDepth[depth] = Object.keys(object)
      if (keys.includes(TAG)) throw NOT_PLAIN
    }
    // The text would lack them, and so would the copy.
    if (count <= MAX_SEARCHED_KEYS && Object.getOwnPropertySymbols(object).length > 0)
      throw NOT_PLAIN
    slots[slot + KEYS] = keys
    return start + count
  }
}

function copyItems(items: unknown[], slots: unknown[], start: number): number {
  let end = start
  for (let at = 0; at < items.length; at++) {
    // A hole. A sparse array's length can be in the billions.
    if ((slots[end++] = items[at]) === undefined) throw NOT_PLAIN
  }
  return end
}
