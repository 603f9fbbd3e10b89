import type { Lineage, LineageStore } from '../../core/recording/lineage.ts'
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
  private writers = 0

  get(value: object): Note | undefined {
    return this.notes.get(value) ?? (this.packed.isEmpty ? undefined : this.unpack(value))
  }

  /** As `get`, for one look: what is written to the note may be lost. */
  peek(value: object): Note | undefined {
    return this.notes.get(value) ?? (this.packed.isEmpty ? undefined : this.packed.read(value))
  }

  getOrAdd(value: object): Note {
    return this.get(value) ?? this.set(value, new Note())
  }

  set(value: object, note: Note): Note {
    this.notes.set(value, note)
    return note
  }

  delete(value: object): void {
    this.notes.delete(value)
  }

  /** From now on, the notes of the trees since a serial last just as long as their objects. */
  unpackTreesAfter(serial: number): void {
    for (const tree of this.packed.after(serial)) {
      for (const value of this.packed.objectsOf(tree)) this.unpack(value)
      this.packed.drop(tree)
    }
  }

  /** A replay has a writer of its own. Where another has the note already, it keeps its own map. */
  newLineageStore(): LineageStore {
    const writer = ++this.writers
    const others = new WeakMap<object, Lineage>()
    return {
      get: (value) => {
        const note = this.get(value)
        if (!note?.lineage) return undefined
        return note.writer === writer ? note.lineage : others.get(value)
      },
      set: (value, lineage) => {
        const note = this.getOrAdd(value)
        if (note.lineage && note.writer !== writer) return void others.set(value, lineage)
        note.lineage = lineage
        note.writer = writer
      },
    }
  }

  private unpack(value: object): Note | undefined {
    const note = this.packed.read(value)
    if (!note) return undefined
    this.packed.remove(value)
    return this.set(value, note)
  }
}
