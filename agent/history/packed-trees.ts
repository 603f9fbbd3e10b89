import type { ObjectSet, PlainTree, TreeSlot } from '../../core/values/plain-tree.ts'
import { Note } from './note.ts'
import {
  copyAt,
  HEADER,
  INDEX,
  indexAt,
  LAYOUT,
  LENGTH,
  OBJECT,
  type Slots,
} from './packed-note.ts'

/** No note starts beyond this slot of its chunk. Each chunk is twice as long as the last, up to it. */
const CHUNK_LENGTH = 1 << 15
const FIRST_LENGTH = 1 << 9
/** A much larger Map is slow to grow, and with many smaller ones a look-up is slow. */
const FULL_DIRECTORY = 30_000
const NEAR_NOTES = 8

export interface PackedTree extends PlainTree {
  /** The serial of its root. The others follow by index. */
  firstSerial: number
  /** The version at which it was copied. */
  version: number
  /** How many objects it has of its own, and how many values those have. */
  objectCount: number
  valueCount: number
  /** How many of those objects had a note before, and have been weighed with it. */
  notedCount: number
  /** False once another tree has taken over one of its objects, or one has been let go of. */
  isWhole: boolean
  /** Each note's `audit`, by index. It is made by the first audit. */
  audits: number[] | undefined
  /** Its JSON, for as long as it may be written once more. */
  text: string | undefined
}

export function emptyTree(firstSerial: number): PackedTree {
  return {
    parents: [],
    positions: [],
    guests: [],
    isPlaced: false,
    firstSerial,
    version: 0,
    objectCount: 0,
    valueCount: 0,
    notedCount: 0,
    isWhole: true,
    audits: undefined,
    text: undefined,
  }
}

/** False for a first state's tree. */
export function isPacked(tree: PlainTree | undefined): tree is PackedTree {
  return !!tree && 'audits' in tree
}

/** Whether a slot is that of a tree's root, whose text may be written once more. */
export function isReusableRoot(
  slot: TreeSlot | undefined,
): slot is TreeSlot & { tree: PackedTree } {
  return slot?.index === 0 && isPacked(slot.tree) && slot.tree.text !== undefined
}

/** Sets a note's `audit`, also if it is only a copy of a packed one. */
export function markAudited(note: Note, audit: number): void {
  note.audit = audit
  const { tree } = note
  if (isPacked(tree)) auditsOf(tree)[note.index] = audit
}

/** No typed array: what is read from one would turn the `audit` of every note into a boxed number. */
export function auditsOf(tree: PackedTree): number[] {
  return (tree.audits ??= new Array<number>(tree.parents.length).fill(0))
}

/** The place of each note in some trees that came one after another. */
interface Directory {
  places: Map<object, number>
  treeCount: number
}

export interface Chunk extends Slots {
  /** A note's place is this plus its slot. */
  base: number
  tree: PackedTree
  directory: Directory
  /** Its directory's. V8 discards compiled code that reads a directory when a second one is made. */
  places: Directory['places']
}

/**
 * The notes of plain trees, side by side in a few long arrays. A note with its copy is four small
 * objects in a WeakMap, which cost several times as much as writing the tree. Few of a response's
 * objects are ever asked for, and only those get such a note.
 *
 * The objects are held strongly, so the history has to say when a tree may go.
 */
export class PackedTrees {
  private readonly chunksOfTree = new Map<PackedTree, Chunk[]>()
  private readonly chunksByBase = new Map<number, Chunk>()
  /** Newest first. */
  private directories: Directory[] = []
  private nextBase = 0
  private lastSerial = 0
  /** Where the note is that was last asked for. */
  private chunk: Chunk | undefined = undefined
  private slot = 0

  get isEmpty(): boolean {
    return this.directories.length === 0
  }

  sets(): ObjectSet[] {
    return this.directories.map(({ places }) => places)
  }

  upTo(serial: number): PackedTree[] {
    return [...this.chunksOfTree.keys()].filter(({ firstSerial }) => firstSerial <= serial)
  }

  after(serial: number): PackedTree[] {
    if (this.lastSerial <= serial) return []
    return [...this.chunksOfTree.keys()].filter(({ firstSerial }) => firstSerial > serial)
  }

  wasDropped(tree: PlainTree | undefined): boolean {
    return isPacked(tree) && !this.chunksOfTree.has(tree)
  }

  /** Gives the chunk for a tree's first note. A tree in a guest shares its host's directory. */
  start(tree: PackedTree, isInGuest: boolean): Chunk {
    const [newest] = this.directories
    if (!newest || (newest.places.size >= FULL_DIRECTORY && !isInGuest))
      this.directories.unshift({ places: new Map(), treeCount: 0 })
    const directory = this.directories[0]!
    directory.treeCount++
    this.chunksOfTree.set(tree, [])
    this.lastSerial = tree.firstSerial
    return this.addChunk(tree, directory, FIRST_LENGTH)
  }

  /** Undefined for a tree that was dropped. */
  chunksOf(tree: PackedTree): Chunk[] | undefined {
    return this.chunksOfTree.get(tree)
  }

  /** From now on the tree counts as packed at this serial. */
  renew(tree: PackedTree, firstSerial: number): void {
    this.lastSerial = tree.firstSerial = firstSerial
  }

  /** That chunk, or the next if it is about full. A long note makes its chunk grow. */
  withRoom(chunk: Chunk): Chunk {
    const length = Math.min(chunk.slots.length, CHUNK_LENGTH)
    if (chunk.used < length * 0.98) return chunk
    return this.addChunk(chunk.tree, chunk.directory, Math.min(2 * length, CHUNK_LENGTH))
  }

  /** Makes the note at a slot that of an object. */
  list(value: object, chunk: Chunk, slot: number): void {
    chunk.places.set(value, chunk.base + slot)
    chunk.slots[slot + OBJECT] = value
  }

  /** A copy of an object's packed note, if it has one. */
  read(value: object): Note | undefined {
    const note = this.readPlace(value)
    if (note && !note.isConstant) note.copy = copyAt(this.chunk!, this.slot)
    return note
  }

  /** As `read`, but the note has no `copy`. */
  readPlace(value: object): Note | undefined {
    return this.seek(value) ? noteAt(this.chunk!, this.slot) : undefined
  }

  /** Where an object's packed note is, if it has one. */
  find(value: object): [chunk: Chunk, slot: number] | undefined {
    return this.seek(value) ? [this.chunk!, this.slot] : undefined
  }

  /** False if the object has no packed note. */
  remove(value: object): boolean {
    if (!this.seek(value)) return false
    const { places, slots } = this.chunk!
    slots[this.slot + OBJECT] = undefined
    return places.delete(value)
  }

  /** Those of a tree's objects whose notes are still packed: all, or those with a mark at their index. */
  objectsOf(tree: PackedTree, marks?: Uint8Array): object[] {
    const objects: object[] = []
    for (const { slots, used } of this.chunksOfTree.get(tree)!)
      for (let slot = 0; slot < used; slot += HEADER + (slots[slot + LENGTH] as number))
        if (slots[slot + OBJECT] && (!marks || marks[indexAt(slots, slot)]))
          objects.push(slots[slot + OBJECT] as object)
    return objects
  }

  /** Lets go of a tree's objects without a mark, and of all that they and its unpacked notes held. */
  keepOnly(marks: Uint8Array, tree: PackedTree): void {
    for (const { slots, used, places } of this.chunksOfTree.get(tree)!)
      for (let slot = 0; slot < used; slot += HEADER + (slots[slot + LENGTH] as number)) {
        const value = slots[slot + OBJECT] as object | undefined
        if (value && marks[indexAt(slots, slot)]) continue
        if (value) places.delete(value)
        slots[slot + OBJECT] = slots[slot + LAYOUT] = undefined
        slots.fill(undefined, slot + HEADER, slot + HEADER + (slots[slot + LENGTH] as number))
      }
    tree.isWhole = false
    tree.guests = []
  }

  drop(tree: PackedTree): void {
    const chunks = this.chunksOfTree.get(tree)!
    const { directory } = chunks[0]!
    if (--directory.treeCount === 0)
      this.directories = this.directories.filter((other) => other !== directory)
    else for (const value of this.objectsOf(tree)) directory.places.delete(value)
    for (const { base } of chunks) this.chunksByBase.delete(base)
    this.chunksOfTree.delete(tree)
    this.chunk = undefined
    tree.text = undefined
    tree.guests = []
  }

  /** Moves `chunk` and `slot` to an object's note. False if it has none. */
  private seek(value: object): boolean {
    if (this.seekNearby(value)) return true
    const { directories } = this
    for (let at = 0; at < directories.length; at++) {
      const place = directories[at]!.places.get(value)
      if (place === undefined) continue
      this.slot = place % CHUNK_LENGTH
      this.chunk = this.chunksByBase.get(place - this.slot)
      return true
    }
    return false
  }

  /** A walk over a list asks for the notes in their order, and a directory is slow to read. */
  private seekNearby(value: object): boolean {
    if (!this.chunk) return false
    const { slots, used } = this.chunk
    for (let tries = 0, { slot } = this; tries < NEAR_NOTES && slot < used; tries++) {
      if (slots[slot + OBJECT] === value) {
        this.slot = slot
        return true
      }
      slot += HEADER + (slots[slot + LENGTH] as number)
    }
    return false
  }

  private addChunk(tree: PackedTree, directory: Directory, length: number): Chunk {
    // Unfilled, V8 takes it for a list of numbers, and discards compiled code at the first object.
    const slots = new Array<unknown>(length).fill(undefined)
    const base = this.nextBase
    const { places } = directory
    const chunk = { base, slots, used: 0, numbers: [], usedNumbers: 0, tree, directory, places }
    this.nextBase += CHUNK_LENGTH
    this.chunksByBase.set(chunk.base, chunk)
    this.chunksOfTree.get(tree)!.push(chunk)
    return chunk
  }
}

function noteAt(chunk: Chunk, slot: number): Note {
  const note = new Note()
  note.isConstant = (chunk.slots[slot + INDEX] as number) < 0
  note.tree = chunk.tree
  note.index = indexAt(chunk.slots, slot)
  note.serial = chunk.tree.firstSerial + note.index
  note.audit = chunk.tree.audits?.[note.index] ?? 0
  return note
}
