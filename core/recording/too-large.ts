import type { Entry } from '../history/entry.ts'
import type { EditedObject, ExactPatch } from '../patch/make-patch.ts'
import type { Edit, Patch } from '../patch/patch.ts'
import { byteLength } from '../text/byte-length.ts'
import type { ContentsReader } from '../values/contents.ts'
import type { Fields } from '../values/fields.ts'
import { newId } from '../values/identity.ts'
import { tooLarge } from '../values/opaque.ts'
import { NEW } from '../values/splice.ts'
import { weigher } from './bulk.ts'

/** A little under what a server takes in one line, which leaves room for the entry's notes. */
const MAX_BYTES = 256e6
/** A marked value is weighed again once this share of its children has changed. */
const CHANGED_SHARE = 0.1
/** In UTF-8. */
export const MOST_BYTES_PER_CHARACTER = 3
/** Each takes a try at writing the record. */
export const MAX_MARKS_PER_RECORD = 20

/** What a record holds beside its state. */
type Parts = Partial<Pick<Entry, 'action' | 'error' | 'selectors'>>

interface Mark {
  /** What is written in the value's place. */
  standIn: object
  /** The size that it was marked for. */
  bytes: number
  /** How many children have changed since it was last weighed. */
  changes: number
}

/**
 * The objects of a run that made a record too large. Readers have a label in their place, so no
 * patch or reference may lead into one:
 *
 *   before  { rows: [a, b, … 300 MB] }     written as { rows: too large }
 *   after   { rows: [a, c, … 300 MB] }
 *   patch   set "rows" to another such label
 */
export class TooLargeValues {
  /** Whether no value has been marked so far. */
  isEmpty = true
  /** The length of the large bases and all the entries so far, which tells that a state may be large. */
  private writtenLength = 0
  private readonly marks = new WeakMap<object, Mark>()
  readonly limit: number

  constructor(limit = MAX_BYTES) {
    this.limit = limit
  }

  has(value: object): boolean {
    return !this.isEmpty && this.marks.has(value)
  }

  standInFor(value: object): object | undefined {
    return this.isEmpty ? undefined : this.marks.get(value)?.standIn
  }

  /** Reads as `read` does, but finds nothing within a marked object. */
  asLeaves(read: ContentsReader): ContentsReader {
    if (this.isEmpty) return read
    return (value) => (this.has(value) ? undefined : read(value))
  }

  /** Call it with the text of each entry. */
  sizeIfPastLimit(text: string): number | undefined {
    this.writtenLength += text.length
    const bytes = text.length * MOST_BYTES_PER_CHARACTER > this.limit ? byteLength(text) : 0
    return bytes > this.limit ? bytes : undefined
  }

  /**
   * Marks the largest new part of an entry or its state, and gives about its size: 0 if there is
   * none to blame. `bytes` is the size of the entry, unless it could not even be written.
   */
  markBulk(
    entry: Entry | undefined,
    state: unknown,
    isKnown: (value: object) => boolean,
    bytes: number | undefined,
  ): number {
    const weigh = weigher((value) => this.has(value) || isKnown(value))
    const weights = [entry?.action, state, entry?.error, entry?.selectors].map(weigh)
    const total = weights.reduce((sum, weight) => sum + weight.bytes, 0)
    const { bulk, bytes: bulkBytes } = weights.sort((a, b) => b.bytes - a.bytes)[0]!
    if (!bulk || (bytes === undefined && total < this.limit / 4)) return 0

    this.mark(bulk, bytes ?? total, bytes === undefined, entry)
    return bulkBytes
  }

  /**
   * Gives the pieces of a base record that fits: for as long as it does not, marks its bulk and has
   * it written again. Pauses after each piece.
   */
  *fitBase(
    write: () => Iterable<string>,
    state: unknown,
    selectors: Fields | undefined,
    asItWas?: (value: object) => object,
  ): Generator<void, Iterable<string>> {
    for (let marks = 0; marks < MAX_MARKS_PER_RECORD; marks++) {
      const pieces: string[] = []
      let bytes = 0
      for (const piece of write()) {
        if ((bytes += byteLength(piece)) <= this.limit) pieces.push(piece)
        else pieces.length = 0
        yield
      }
      this.writtenLength += bytes
      if (bytes <= this.limit) return pieces
      const { bulk } = [state, selectors]
        .map((part) => weigher((value) => this.has(value), asItWas)(part))
        .sort((a, b) => b.bytes - a.bytes)[0]!
      if (!bulk) break
      this.mark(bulk, bytes, false, { selectors })
    }
    return write()
  }

  /**
   * Marks parts of the state of a gap, until the rest fits. Weighing takes a walk over all of it, so
   * that is done only in a run that has had large records.
   */
  fit(state: unknown): void {
    if (this.isEmpty && this.writtenLength < this.limit / 4) return
    for (;;) {
      const { bytes, bulk } = weigher((value) => this.has(value))(state)
      if (bytes <= this.limit || !bulk) return
      this.mark(bulk, bytes, true)
    }
  }

  /** A copy stands for an object from now on. */
  substitute(original: object, copy: object): void {
    const mark = this.marks.get(original)
    if (mark) this.marks.set(copy, mark)
  }

  /** Marks what was made from a marked object, unless it has shrunk. Gives those that have. */
  follow({ edited }: ExactPatch): object[] {
    const shrunk: object[] = []
    if (this.isEmpty) return shrunk
    for (const change of edited) {
      const mark = this.marks.get(change.source)
      if (!mark) continue
      const next = this.markAfter(mark, change)
      if (next) this.marks.set(change.result, next)
      else {
        this.marks.delete(change.result)
        shrunk.push(change.result)
      }
    }
    return shrunk
  }

  /** The same patch, but that it sets each value whole which is marked or was. */
  prune({ patch, edited }: ExactPatch): Patch | undefined {
    if (this.isEmpty || !patch) return patch
    const whole = new Map<Patch, Patch>()
    for (const { edit, source, result } of edited)
      if (this.has(source) || this.has(result)) whole.set(edit, { op: 'set', value: result })

    const pruneEdit = (edit: Edit): Edit => ({
      ...edit,
      children: edit.children.map(([key, child]) => [key, prune(child)]),
    })
    const prune = (node: Patch): Patch => {
      if (whole.has(node)) return whole.get(node)!
      if (node.op === 'edit') return pruneEdit(node)
      const { derived } = node
      return derived ? { ...node, derived: { ...derived, edit: pruneEdit(derived.edit) } } : node
    }
    return prune(patch)
  }

  private mark(value: object, bytes: number, isEstimate: boolean, parts?: Parts): void {
    const qualifier = isEstimate ? 'about' : undefined
    const label = tooLarge(bytes, this.limit, { qualifier, id: newId() })
    this.marks.set(value, { standIn: standInOf(value, label, parts), bytes, changes: 0 })
    this.isEmpty = false
  }

  private markAfter(mark: Mark, { edit, result, contents }: EditedObject): Mark | undefined {
    if (edit.isEqualCopy) return mark
    const removed = edit.removed?.length ?? removedBy(edit)
    let changes = mark.changes + edit.children.length + removed
    if (changes >= contents.values.length * CHANGED_SHARE) {
      const weigh = weigher((value) => value !== result && this.has(value))
      if (weigh(result).bytes < this.limit / 2) return undefined
      changes = 0
    }
    const { bytes } = mark
    return {
      standIn: tooLarge(bytes, this.limit, { qualifier: 'was', id: newId() }),
      bytes,
      changes,
    }
  }
}

/** An action keeps its type, and the selectors their names. */
function standInOf(value: object, label: object, parts: Parts | undefined): object {
  if (value === parts?.action) return { type: parts.action.type, payload: label }
  if (value !== parts?.selectors) return label
  return Object.fromEntries(Object.keys(value).map((name) => [name, label]))
}

function removedBy({ splice }: Edit): number {
  let removed = splice?.count ?? 0
  for (let span = 0; splice && span < splice.spans.length; span += 2)
    if (splice.spans[span] !== NEW) removed -= splice.spans[span + 1]!
  return removed
}
