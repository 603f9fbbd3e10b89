import type { ObjectSet } from '../../core/values/plain-tree.ts'
import { Note } from './note.ts'
import { PackedTrees } from './packed-trees.ts'

/**
 * One note for each object, shared by all that keep track of objects. Adding to a WeakMap is the
 * largest fixed cost of an action, so it is paid only once.
 *
 * The notes of a plain tree are packed. Asking for one unpacks it, so callers see no difference.
 */
export class ObjectNotes {
  readonly packed = new PackedTrees()
  private readonly notes = new WeakMap<object, Note>()
  /** The latest action's note is not in the map. It is mostly archived before the next one comes. */
  private action: object | undefined = undefined
  private actionNote: Note | undefined = undefined

  get(value: object): Note | undefined {
    return this.unpacked(value) ?? (this.packed.isEmpty ? undefined : this.unpack(value))
  }

  /** As `get`, for one look: what is written to the note may be lost. */
  peek(value: object): Note | undefined {
    return this.unpacked(value) ?? (this.packed.isEmpty ? undefined : this.packed.read(value))
  }

  /** As `peek`, but faster, as the note may lack its copy. */
  peekAtPlace(value: object): Readonly<Omit<Note, 'copy'>> | undefined {
    return this.unpacked(value) ?? (this.packed.isEmpty ? undefined : this.packed.readPlace(value))
  }

  /** Undefined if the object's note is packed, or it has none. */
  unpacked(value: object): Note | undefined {
    return value === this.action ? this.actionNote : this.notes.get(value)
  }

  getOrAdd(value: object): Note {
    return this.get(value) ?? this.set(value, new Note())
  }

  addAction(action: object): void {
    if (this.get(action)) return
    this.moveActionToMap()
    this.action = action
    this.actionNote = new Note()
  }

  /** Until the next action is added or tree started, an object with a note is in one of these. */
  sets(): ObjectSet[] {
    this.moveActionToMap()
    return [this.notes, ...this.packed.sets()]
  }

  /** For an object that has no note. */
  set(value: object, note: Note): Note {
    this.notes.set(value, note)
    return note
  }

  delete(value: object): void {
    if (value === this.action) this.action = undefined
    else this.notes.delete(value)
  }

  /** From now on, the notes of the trees since a serial last just as long as their objects. */
  unpackTreesAfter(serial: number): void {
    for (const tree of this.packed.after(serial)) {
      for (const value of this.packed.objectsOf(tree)) this.unpack(value)
      this.packed.drop(tree)
    }
  }

  private moveActionToMap(): void {
    if (this.action) this.notes.set(this.action, this.actionNote!)
    this.action = undefined
  }

  private unpack(value: object): Note | undefined {
    const note = this.packed.read(value)
    if (!note) return undefined
    this.packed.remove(value)
    return this.set(value, note)
  }
}
