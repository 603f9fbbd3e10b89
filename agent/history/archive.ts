import type { Lineage } from '../../core/recording/lineage.ts'
import { Contents } from '../../core/values/contents.ts'
import { isObject } from '../../core/values/fields.ts'
import type { MutationLog } from './mutation-log.ts'
import { Note } from './note.ts'
import type { ObjectNotes } from './object-notes.ts'
import { isSameCopy, membersOfCopy, shallowCopy } from './shallow-copy.ts'

/** A wider object's note costs little beside the object. */
const MAX_VALUES = 100
/** In place of the number of values. */
const CONSTANT = -1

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
  /** Oldest first. Each list starts with the version from which its objects were in no state. */
  private lists: unknown[][] = []
  /** The list that is being made. */
  private readonly open: unknown[] = [0]
  private used = 1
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
  addAction(value: object): void {
    const note = this.notes.peek(value)
    if (!note || note.lineage || !this.add(value, note)) return
    const members = membersOfCopy(note.copy)
    for (let at = 0; at < members.length; at++) {
      const member = members[at]
      if (isObject(member)) this.addAction(member)
    }
  }

  /** Ends an entry's list. False if nothing has been added to it. */
  close(until: number): boolean {
    const { open, used } = this
    if (used === 1) return false
    open[0] = until
    this.lists.push(open.slice(0, used))
    for (let slot = 1; slot < used; slot++) open[slot] = undefined
    this.used = 1
    return true
  }

  /** Call before reading objects as they were at a version. It gives them their notes back. */
  recall(version: number): void {
    const { lists } = this
    while (lists.length > 0 && untilOf(lists[lists.length - 1]!) > version)
      this.restoreAll(lists.pop()!)
  }

  forgetBefore(version: number): void {
    const first = this.lists.findIndex((list) => untilOf(list) > version)
    this.lists = first < 0 ? [] : this.lists.slice(first)
  }

  /** False unless the note is that of a small plain object or array that was never mutated. */
  private add(value: object, note: Note): boolean {
    if (!note.mayArchive || !note.serial || note.earlier || note.tree) return false
    const copy = note.isConstant ? undefined : note.copy
    if (copy?.kind === 'whole' || (copy && !isSmallAndPlain(copy))) return false
    const { open } = this
    let { used } = this
    open[used++] = value
    open[used++] = note.serial
    open[used++] = note.lineage
    open[used++] = note.writer
    open[used++] = copy?.keys
    open[used++] = copy ? copy.values.length : CONSTANT
    for (let at = 0; copy && at < copy.values.length; at++) open[used++] = copy.values[at]
    this.used = used
    this.notes.delete(value)
    return true
  }

  private restoreAll(list: unknown[]): void {
    for (let slot = 1; slot < list.length;) {
      const value = list[slot++] as object
      const note = new Note()
      note.serial = list[slot++] as number
      note.lineage = list[slot++] as Lineage | undefined
      note.writer = list[slot++] as number
      const keys = list[slot++] as string[] | undefined
      const length = list[slot++] as number
      note.isConstant = length === CONSTANT
      if (!note.isConstant) {
        const values = list.slice(slot, slot + length)
        note.copy = new Contents(keys ? 'object' : 'array', undefined, keys, values)
        slot += length
      }
      this.restore(value, note, untilOf(list))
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

function untilOf(list: unknown[]): number {
  return list[0] as number
}

function isSmallAndPlain({ kind, name, keys, values }: Contents): boolean {
  return kind === (keys ? 'object' : 'array') && name === undefined && values.length <= MAX_VALUES
}
