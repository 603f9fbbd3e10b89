import type { Lineage, LineageStore } from '../../core/recording/lineage.ts'
import type { TreeSlot } from '../../core/values/plain-tree.ts'
import type { ShallowCopy } from './shallow-copy.ts'

/** What is known of one of the app's objects. */
export interface Note extends TreeSlot {
  /** Counts the objects in the order in which they were first observed; 0 until then. */
  serial: number
  copy: ShallowCopy | undefined
  /** What it held before it was mutated, oldest first. Each was valid before version `until`. */
  earlier: { until: number; copy: ShallowCopy }[] | undefined
  /** Neither it nor anything within it can change. */
  isConstant: boolean
  /** The last walk that came by, and the last audit that found it unchanged. */
  walk: number
  audit: number
  /** Its lineage for the first writer that met it, and that writer's number. */
  lineage: Lineage | undefined
  writer: number
}

/**
 * One note for each object, shared by all that keep track of objects. Adding to a WeakMap is the
 * largest fixed cost of an action, so it is paid only once.
 */
export class ObjectNotes {
  private readonly notes = new WeakMap<object, Note>()
  private writers = 0

  get(value: object): Note | undefined {
    return this.notes.get(value)
  }

  getOrAdd(value: object): Note {
    return this.notes.get(value) ?? this.add(value)
  }

  private add(value: object): Note {
    const note: Note = {
      serial: 0,
      copy: undefined,
      earlier: undefined,
      isConstant: false,
      walk: 0,
      audit: 0,
      lineage: undefined,
      writer: 0,
      tree: undefined,
      index: 0,
    }
    this.notes.set(value, note)
    return note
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
}
