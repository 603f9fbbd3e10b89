import { isObject } from '../../core/values/fields.ts'
import { keepHiddenClass } from '../../core/values/hidden-classes.ts'
import { newId } from '../../core/values/identity.ts'
import { primitiveText } from '../../core/values/leaf-text.ts'
import type { FlaggedPlace, PlainTree, TreeSlot, TreeWriter } from '../../core/values/plain-tree.ts'
import { isLocatableText, taggedJson } from '../../core/values/tags.ts'
import type { ObjectNotes } from './object-notes.ts'

/** `JSON.stringify` gets this in place of a guest that the encoder has written. */
const MARK = `guest ${newId()}`
const UNDEFINED = taggedJson('undefined')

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

  /** Writes the next guest. Gives what `JSON.stringify` is to get in its place. */
  add(value: unknown, parent: number, position: number, flagged?: FlaggedPlace): object | string {
    if (value === undefined && !flagged) return UNDEFINED
    const { notes, tree } = this
    // With a note of its own, later look-ups end before they search the packed ones.
    if (isObject(value)) notes.getOrAdd(value)
    if (isObject(value) || isLocatableText(value))
      tree.guests.push({ value, parent, position, slot: undefined })
    const text = flagged ? undefined : primitiveText(value)
    if (text === undefined) this.areSelfContained = false
    this.texts.push(text ?? this.writer.guestText(value, tree, flagged))
    return MARK
  }

  /** As `add`, for an object that a tree of this record has as its own. Undefined if none has. */
  addIfRepeated(
    value: object,
    slot: TreeSlot,
    parent: number,
    position: number,
  ): object | undefined {
    const ordinal = this.writer.ordinalInTree(slot)
    if (ordinal === undefined) return undefined
    this.tree.guests.push({ value, parent, position, slot: { tree: slot.tree, index: slot.index } })
    this.areSelfContained = false
    return taggedJson('same', ordinal)
  }

  /** Puts their texts in place of the marks. Undefined if the JSON has other marks than theirs. */
  insertInto(json: string): string | undefined {
    const { texts } = this
    if (texts.length === 0) return json
    const pieces = json.split(`"${MARK}"`)
    if (pieces.length !== texts.length + 1) return undefined
    let text = pieces[0]!
    for (let at = 0; at < texts.length; at++) text += texts[at]! + pieces[at + 1]!
    return text
  }
}

keepHiddenClass(Guests)
