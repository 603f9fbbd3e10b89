import type { Lineage } from '../../core/recording/lineage.ts'
import { Contents } from '../../core/values/contents.ts'
import { Note } from './note.ts'

/** A wider object's note costs little beside the object. */
const MAX_VALUES = 100
/** In place of the number of values. */
const CONSTANT = -1

/**
 * The notes of objects that only the past has: an entry's action, and the containers that it
 * replaced. Nothing asks for them until someone travels. So they are not kept by object, in the
 * WeakMap, which is most of what they would cost; each entry's go into one flat list.
 */
export class Archive {
  /** Oldest first. Each list starts with the version from which its objects are in no state. */
  private lists: unknown[][] = []
  private readonly open: unknown[] = [0]
  private used = 1

  /** False if the note is not that of a small plain object or array that was never mutated. */
  add(value: object, note: Note): boolean {
    if (!note.mayArchive || !note.serial || note.earlier || note.tree) return false
    const copy = note.isConstant ? undefined : note.copy
    if (copy) {
      if (copy.kind !== (copy.kind !== 'whole' && copy.keys ? 'object' : 'array')) return false
      if (copy.name !== undefined || copy.symbols || copy.values.length > MAX_VALUES) return false
    }
    const { open } = this
    let { used } = this
    open[used++] = value
    open[used++] = note.serial
    open[used++] = note.lineage
    open[used++] = note.writer
    open[used++] = copy?.keys
    open[used++] = copy ? copy.values.length : CONSTANT
    if (copy) for (const child of copy.values) open[used++] = child
    this.used = used
    return true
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

  hasAfter(version: number): boolean {
    const { lists } = this
    return lists.length > 0 && (lists[lists.length - 1]![0] as number) > version
  }

  /** Takes out the notes that hold at a version, newest first. */
  takeAfter(version: number, onNote: (value: object, note: Note, until: number) => void): void {
    while (this.hasAfter(version)) {
      const list = this.lists.pop()!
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
        onNote(value, note, list[0] as number)
      }
    }
  }

  /** Forgets the notes that hold only before a version. */
  dropUpTo(version: number): void {
    this.lists = this.lists.filter((list) => (list[0] as number) > version)
  }
}
