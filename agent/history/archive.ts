import type { Lineage } from '../../core/recording/lineage.ts'
import { Contents } from '../../core/values/contents.ts'
import { isObject } from '../../core/values/fields.ts'
import type { MutationLog } from './mutation-log.ts'
import { Note } from './note.ts'
import type { ObjectNotes } from './object-notes.ts'
import { isSameCopy, membersOfCopy, shallowCopy } from './shallow-copy.ts'

/** A wider object's note costs little beside the object. */
const MAX_VALUES = 100
/** Deeper objects of an action keep their notes, as each level takes a part of the call stack. */
const MAX_DEPTH = 100
/** In place of the number of values. */
const CONSTANT = -1

const FIRST_LENGTH = 1 << 9
const CHUNK_LENGTH = 1 << 14
/** The slots of a note before its values, and those that end a list. */
const HEADER = 5
const TRAILER = 2

/** Lists of notes. Each ends with its length, and the version from which its objects were in no state. */
interface Chunk {
  slots: unknown[]
  /** The lists lie between these two. */
  start: number
  end: number
}

/**
 * The notes of objects that only the past has: an entry's action, and the containers that it
 * replaced. Keeping notes by object is most of their cost, and nothing asks for these until someone
 * travels. So each entry's go into one flat list, and until they are recalled their objects count as
 * never seen. One that the app mutates and brings back is found out then:
 *
 *   version 3   row is { n: 1 }, is replaced, and is archived until version 4
 *   version 7   row comes back as { n: 2 }, and gets a new note
 *   recall      the two copies differ, so the note learns that { n: 1 } held before version 4
 */
export class Archive {
  /** Oldest first. A chunk has the lists of many entries, as each object is work for the collector. */
  private chunks: Chunk[] = []
  /** How many slots at the end of the last chunk belong to the list that is being made. */
  private openSlots = 0
  private readonly notes: ObjectNotes
  private readonly mutations: MutationLog

  constructor(notes: ObjectNotes, mutations: MutationLog) {
    this.notes = notes
    this.mutations = mutations
  }

  /** For a container that has left the state. */
  addReplaced(value: object): void {
    const note = this.notes.peek(value)
    if (note) this.add(value, note)
  }

  /** Adds the objects of an action that did not get into the state. */
  addAction(value: object, depth = 0): void {
    const note = this.notes.peek(value)
    if (!note || note.lineage || depth > MAX_DEPTH || !this.add(value, note)) return
    const members = membersOfCopy(note.copy)
    for (let at = 0; at < members.length; at++) {
      const member = members[at]
      if (isObject(member)) this.addAction(member, depth + 1)
    }
  }

  /** Ends an entry's list. False if nothing has been added to it. */
  close(until: number): boolean {
    if (this.openSlots === 0) return false
    const chunk = this.chunks[this.chunks.length - 1]!
    chunk.slots[chunk.end++] = this.openSlots
    chunk.slots[chunk.end++] = until
    this.openSlots = 0
    return true
  }

  /** Call before reading objects as they were at a version. It gives them their notes back. */
  recall(version: number): void {
    const { chunks } = this
    while (chunks.length > 0 && untilOf(chunks[chunks.length - 1]!) > version) {
      const chunk = chunks[chunks.length - 1]!
      const start = startOfList(chunk, chunk.end)
      this.restoreAll(chunk.slots, start, chunk.end - TRAILER, untilOf(chunk))
      chunk.slots.fill(undefined, start, chunk.end)
      chunk.end = start
      if (start === chunk.start) chunks.pop()
    }
  }

  forgetBefore(version: number): void {
    this.chunks = this.chunks.filter((chunk) => untilOf(chunk) > version)
    const [first] = this.chunks
    if (!first) return
    let start = first.end
    while (start > first.start && untilOf(first, start) > version) start = startOfList(first, start)
    first.slots.fill(undefined, first.start, start)
    first.start = start
  }

  /** False unless the note is that of a small plain object or array that was never mutated. */
  private add(value: object, note: Note): boolean {
    if (!note.mayArchive || !note.serial || note.earlier || note.tree) return false
    const copy = note.isConstant ? undefined : note.copy
    if (copy?.kind === 'whole' || (copy && !isSmallAndPlain(copy))) return false
    const chunk = this.openChunk()
    const { slots } = chunk
    let { end } = chunk
    slots[end++] = value
    slots[end++] = note.serial
    slots[end++] = note.lineage
    slots[end++] = copy?.keys
    slots[end++] = copy ? copy.values.length : CONSTANT
    for (let at = 0; copy && at < copy.values.length; at++) slots[end++] = copy.values[at]
    this.openSlots += end - chunk.end
    chunk.end = end
    this.notes.delete(value)
    return true
  }

  /** The chunk of the list that is being made. A long list makes it grow. */
  private openChunk(): Chunk {
    const last = this.chunks[this.chunks.length - 1]
    const room = last ? last.slots.length - last.end : 0
    if (last && (this.openSlots > 0 || room > HEADER + MAX_VALUES)) return last
    const length = last ? Math.min(2 * last.slots.length, CHUNK_LENGTH) : FIRST_LENGTH
    const chunk = { slots: new Array<unknown>(length).fill(undefined), start: 0, end: 0 }
    this.chunks.push(chunk)
    return chunk
  }

  private restoreAll(list: unknown[], start: number, end: number, until: number): void {
    for (let slot = start; slot < end;) {
      const value = list[slot++] as object
      const note = new Note()
      note.serial = list[slot++] as number
      note.lineage = list[slot++] as Lineage | undefined
      const keys = list[slot++] as string[] | undefined
      const length = list[slot++] as number
      note.isConstant = length === CONSTANT
      if (!note.isConstant) {
        const values = list.slice(slot, slot + length)
        note.copy = new Contents(keys ? 'object' : 'array', undefined, keys, values)
        slot += length
      }
      this.restore(value, note, until)
    }
  }

  private restore(value: object, old: Note, until: number): void {
    const note = this.notes.get(value)
    if (!note) return void this.notes.set(value, old)
    if (old.copy && (note.isConstant || !note.serial)) note.copy = shallowCopy(value)
    note.isConstant = old.isConstant
    note.serial = old.serial
    note.mayArchive = false
    const next = note.earlier?.[0]?.copy ?? note.copy
    if (!old.copy || !next || isSameCopy(old.copy, next)) return
    note.earlier = [{ until, copy: old.copy, audit: 0 }, ...(note.earlier ?? [])]
    this.mutations.add(until)
  }
}

/** For the list that ends at a slot. */
function untilOf(chunk: Chunk, end = chunk.end): number {
  return chunk.slots[end - 1] as number
}

function startOfList({ slots }: Chunk, end: number): number {
  return end - TRAILER - (slots[end - TRAILER] as number)
}

function isSmallAndPlain({ kind, name, keys, values }: Contents): boolean {
  return kind === (keys ? 'object' : 'array') && name === undefined && values.length <= MAX_VALUES
}
