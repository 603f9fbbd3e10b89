import { isObject } from '../../core/values/fields.ts'
import { newId } from '../../core/values/identity.ts'
import { primitiveText } from '../../core/values/leaf-text.ts'
import type { FlaggedPlace, PlainTree, TreeWriter } from '../../core/values/plain-tree.ts'
import { isLocatableText, sameText } from '../../core/values/tags.ts'
import type { Note } from './note.ts'
import type { ObjectNotes } from './object-notes.ts'

/** `JSON.stringify` gets this in place of each guest. */
export const GUEST = `guest ${newId()}`

/** The guests of a plain tree that is being written, in the order of its text. */
export class Guests {
  /** Whether their texts mean the same in any record. */
  areSelfContained = true
  private readonly texts: string[] = []
  private readonly tree: PlainTree
  private readonly writer: TreeWriter
  private readonly notes: ObjectNotes

  constructor(tree: PlainTree, writer: TreeWriter, notes: ObjectNotes) {
    this.tree = tree
    this.writer = writer
    this.notes = notes
  }

  /** Writes the next guest. Gives whether it is known to be deeply frozen. */
  add(value: unknown, parent: number, position: number, flagged?: FlaggedPlace): boolean {
    const { notes, tree } = this
    // With a note of its own, later look-ups end before they search the packed ones.
    const isConstant = !isObject(value) || notes.getOrAdd(value).isConstant
    if (isObject(value) || isLocatableText(value))
      tree.guests.push({ value, parent, position, slot: undefined })
    const text = flagged ? undefined : primitiveText(value)
    if (text === undefined) this.areSelfContained = false
    this.texts.push(text ?? this.writer.guestText(value, tree, flagged))
    return isConstant
  }

  /** False unless a tree of this record has the object as its own. It is then a guest here. */
  addIfRepeated(value: object, note: Note, parent: number, position: number): boolean {
    const ordinal = this.writer.ordinalInTree(note)
    if (ordinal === undefined) return false
    this.tree.guests.push({ value, parent, position, slot: { tree: note.tree, index: note.index } })
    this.areSelfContained = false
    this.texts.push(sameText(ordinal))
    return true
  }

  /** Puts their texts in place of the marks. Undefined if the JSON has other marks than theirs. */
  insertInto(json: string): string | undefined {
    const { texts } = this
    if (texts.length === 0) return json
    const pieces = json.split(`"${GUEST}"`)
    if (pieces.length !== texts.length + 1) return undefined
    let text = pieces[0]!
    for (let at = 0; at < texts.length; at++) text += texts[at]! + pieces[at + 1]!
    return text
  }
}
