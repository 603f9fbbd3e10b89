import type { Entry, Warning } from '../history/entry.ts'
import { encodePatch } from '../patch/codec.ts'
import { applyPatch } from '../patch/draft.ts'
import { type ExactPatch, exactPatch, type PatchOptions } from '../patch/make-patch.ts'
import { type Patch, withoutEqualCopies } from '../patch/patch.ts'
import { type Contents, contentsOf, type ContentsReader } from '../values/contents.ts'
import { Encoder, type EncoderHooks, LONG_TEXT } from '../values/encode.ts'
import { type Fields, isObject } from '../values/fields.ts'
import { type Path, ROOT_LINK } from '../values/path.ts'
import type { ObjectSet, TreeSlot } from '../values/plain-tree.ts'
import { hidesValue } from '../values/secret-keys.ts'
import type { Spliced } from '../values/spliced.ts'
import { type Base, baseRecord } from './base-record.ts'
import { notesText, publicWarnings } from './entry-notes.ts'
import type { Slots } from './lineage.ts'
import { notePlaces } from './new-places.ts'
import { type Locate, ObjectLocator } from './object-locator.ts'
import { amendBody } from './records.ts'
import { followReference } from '../values/reference.ts'
import { type NextState, SourceFinder } from './source-finder.ts'
import type { StateTree } from './state-tree.ts'
import { MAX_MARKS_PER_RECORD, MOST_BYTES_PER_CHARACTER, TooLargeValues } from './too-large.ts'
import { Written } from './written.ts'

export interface WriterOptions
  extends Pick<PatchOptions, 'isEqual' | 'recorded'>, Pick<EncoderHooks, 'redact' | 'onInstance'> {
  trees?: Slots
  /** Without it, a record may be of any size. */
  tooLarge?: TooLargeValues
}

const NOWHERE: Locate = () => undefined
/** Stands in between two changes. It is also the one instance that `keepHiddenClass` would keep. */
const IDLE_ENCODER = new Encoder()

/**
 * Writes the bodies of the records for one run of states. An object that the reader has already is
 * written as a path, so that it costs little and stays one object:
 *
 *   before  { rows: [a, b], selected: null }
 *   after   { rows: [a, b], selected: b }
 *   patch   set "selected" to the value at rows[1]
 */
export class RecordWriter {
  private readonly options: WriterOptions
  private readonly recorded: ContentsReader
  private readonly tooLarge: TooLargeValues
  private objects!: ObjectLocator
  /** Notes the places in the first state, and what is too large. Undefined until there is one. */
  private indexing: Iterator<void> | undefined
  private isIndexed = false
  // These two are made once, as they would be a good part of a small entry's cost. They refer to
  // the change that is being written through the fields that follow.
  private readonly hooks: EncoderHooks
  private readonly patchOptions: PatchOptions
  private before: unknown
  private after: unknown
  private locate = NOWHERE
  private lastSources: SourceFinder | undefined
  private written: Written | undefined
  private encoder = IDLE_ENCODER
  /** While a patch is written whose new values were not searched for these, the edited objects. */
  private unsearched: ExactPatch['entered'] | undefined
  private hasMetEdited = false

  constructor(options: WriterOptions = {}) {
    const {
      redact,
      isEqual,
      recorded = contentsOf,
      trees,
      tooLarge = new TooLargeValues(Infinity),
    } = options
    this.options = options
    this.recorded = recorded
    this.tooLarge = tooLarge
    this.hooks = {
      redact,
      onInstance: options.onInstance,
      trees,
      taken: {
        isTaken: (value, slot) => this.isTaken(value, slot),
        suspects: () => this.suspects(),
      },
      asItWas: (value) => tooLarge.standInFor(value) ?? value,
      locate: (value) => this.referTo(value),
      read: (value, shape) => this.written!.read(value, shape),
      splicer: {
        container: (value, shape, contents) =>
          this.spliceContainer(value, contents ?? this.written!.read(value, shape)),
        text: (value) => this.sources.spliceText(value),
      },
    }
    this.patchOptions = {
      isKnown: (value) =>
        this.encoder.numbering.ordinalOf(value) !== undefined || !!this.locate(value),
      isShared: (value) => this.objects.isShared(value),
      isEqual,
      recorded,
      read: this.hooks.read,
      revealsChild: redact && ((old, now) => hidesValue(old, redact) && !hidesValue(now, redact)),
      containerOf: (value) => this.containerOf(value),
      // Where states share no objects, each table would seem to be filled anew.
      payload: isEqual
        ? undefined
        : { allowance: () => this.refillAllowance(), has: (value) => this.isBrought(value) },
    }
  }

  base(state: unknown, time: number, selectors?: Fields): string {
    return [...this.baseInSlices({ state, time, selectors })].join('')
  }

  /** `asItWas` undoes what the app mutates between two slices. */
  baseInSlices(base: Base): Generator<string> {
    const { indexing, pieces } = baseRecord(base, {
      ...this.options,
      tooLarge: this.tooLarge,
      read: this.recorded,
      index: (read, tree) => this.startAt(base.state, read, tree),
    })
    this.indexing = indexing
    return pieces
  }

  /** Finds what changed between two states, and writes it with the rest of the entry. */
  entry(entry: Entry, before: unknown, after: unknown): Written {
    const written = this.write(before, after, entry)
    // States that share no objects are all equal copies, through no fault of the app's.
    const path = this.options.isEqual ? undefined : written.exact.equalCopy
    const warnings: Warning[] | undefined = path
      ? [...(entry.warnings ?? []), { kind: 'equal-copy', path }]
      : entry.warnings
    const notes = notesText(entry, warnings && publicWarnings(warnings, this.options.redact))
    const { text } = written
    // Joined, a text is one flat string, which takes a fraction of the memory of its pieces. A long
    // one would be copied once more on its way out.
    written.text = text.length < LONG_TEXT ? [notes, text].join() : `${notes},${text}`
    return written
  }

  /**
   * Corrects the latest state, after the app changed it in place. The text is empty if nothing
   * shows.
   */
  amend(before: unknown, after: unknown, warnings: Warning[]): Written {
    const written = this.write(before, after)
    if (written.text) written.text = `${amendBody(warnings, this.options.redact)},${written.text}`
    return written
  }

  /** `resent` lists the entries that are written again after it, or that a lost rewrite replaced. */
  gap(id: number, time: number, state: unknown, resent?: number[]): string {
    this.tooLarge.fit(state)
    const list = resent ? `"resent":[${resent.join()}],` : ''
    const { redact, asItWas } = this.hooks
    const text = new Encoder({ redact, asItWas }).encode(state)
    return `"kind":"gap","id":${id},"time":${time},${list}"state":${text}`
  }

  /** Makes the function that tells whether, and where, an object is in the last state written. */
  locator(state: unknown): Locate {
    this.index(state)
    return this.objects.locator(state, this.tooLarge.asLeaves(this.recorded))
  }

  /** For the last state written. With the `next`, it also tries what was in a value's place. */
  sourceFinder(state: unknown, locate = this.locator(state), next?: NextState): SourceFinder {
    const recorded = this.tooLarge.asLeaves(this.recorded)
    return new SourceFinder(state, locate, recorded, this.options.redact, next)
  }

  /**
   * Makes the test for whether an object of the last state written may be one of these, or hold
   * one. Undefined if that cannot be told.
   */
  mayHold(state: unknown, objects: object[]): ((value: object) => boolean) | undefined {
    const locate = this.locator(state)
    // Not all places under a secret key are noted.
    if (this.options.redact || !objects.every((value) => locate(value))) return undefined
    return this.objects.mayHold(objects)
  }

  /** For an object that is about to be taken out of its tree. */
  keepPlace(value: object): void {
    this.objects.keepPlace(value)
  }

  /** In the next `before`, a copy stands for an object of the last state written. */
  substitute(state: unknown, original: object, copy: object): void {
    this.index(state)
    this.objects.succeed(original, copy)
    this.tooLarge.substitute(original, copy)
  }

  /** Until the first change, that state's places may not all be noted yet. */
  private index(state: unknown): void {
    const indexing = (this.indexing ??= this.startAt(state, this.recorded))
    while (!this.isIndexed) this.isIndexed = !!indexing.next().done
  }

  private startAt(state: unknown, read: ContentsReader, tree?: StateTree): IterableIterator<void> {
    this.objects = new ObjectLocator(this.options.redact, this.options.trees)
    this.isIndexed = false
    if (!isObject(state)) return [].values()
    return this.objects.addFirstState(state, this.tooLarge.asLeaves(read), tree)
  }

  /** Finds what changed between two states, writes it, and notes the new places of objects. */
  private write(before: unknown, after: unknown, entry?: Entry): Written {
    const { tooLarge } = this
    this.locate = this.locator(before)
    this.before = before
    this.after = after
    try {
      const written = this.writeWithinLimit(after, entry)
      const hadOnePlace = notePlaces(written, this.objects, tooLarge)
      // Places under a secret key, or within a value that is too large, may be unknown.
      written.isExclusive = hadOnePlace && !this.options.redact && tooLarge.isEmpty
      this.reportInstances(written.exact)
      return written
    } finally {
      this.before = this.after = this.written = this.unsearched = undefined
      this.lastSources = undefined
      this.locate = NOWHERE
      this.encoder = IDLE_ENCODER
    }
  }

  /** For as long as the text is too large, marks its bulk and writes it again. */
  private writeWithinLimit(after: unknown, entry: Entry | undefined): Written {
    let omitted = 0
    for (let marks = 0; ; marks++) {
      const mayMark = marks < MAX_MARKS_PER_RECORD
      let marked: number
      try {
        // The encoder goes over the new values anyway, unless it leaves some out.
        const seesAll = !this.options.redact && this.tooLarge.isEmpty
        let written = this.writeOnce(after, entry, !seesAll)
        if (this.hasMetEdited) written = this.writeOnce(after, entry, true)
        const bytes = this.tooLarge.sizeIfPastLimit(written.text)
        marked = mayMark && bytes !== undefined ? this.markBulk(after, entry, bytes) : 0
        written.omitted = omitted
        if (marked === 0) return written
      } catch (error) {
        // The text may be longer than the engine's longest string.
        marked = mayMark ? this.markBulk(after, entry, undefined) : 0
        if (marked === 0) throw error
      }
      omitted += marked
    }
  }

  /** The encoder does not come by those that are written as an edit. */
  private reportInstances({ edited }: ExactPatch): void {
    for (let at = 0; at < edited.length; at++) {
      const { result, contents } = edited[at]!
      if (contents.name !== undefined) this.options.onInstance?.(result, contents.name)
    }
  }

  private markBulk(after: unknown, entry: Entry | undefined, bytes: number | undefined): number {
    return this.tooLarge.markBulk(entry, after, (value) => !!this.locate(value), bytes)
  }

  private writeOnce(after: unknown, entry: Entry | undefined, searchesSet: boolean): Written {
    this.hasMetEdited = false
    this.unsearched = this.lastSources = undefined
    const shrunk = this.written?.shrunk
    const written = (this.written = new Written(this.options.trees))
    this.start(entry)
    const search = { searchesSet, outside: entry?.selectors }
    const exact = (written.exact = exactPatch(this.before, after, this.patchOptions, search))
    this.unsearched = searchesSet ? undefined : exact.entered
    written.shrunk = shrunk ?? this.tooLarge.follow(exact)
    const patch = this.tooLarge.prune(exact)
    // An equal copy need not be written, unless its original gets a second place in this entry.
    const copied = exact.isDerived ? undefined : exact.copied
    this.finish(after, entry, copied ? withoutEqualCopies(patch) : patch)
    if (this.hasMetEdited) return written
    if (copied && written.references && overlap(written.references, copied)) {
      this.start(entry)
      this.finish(after, entry, patch)
    }
    return written
  }

  /** The action comes first, so that the patch can refer to its objects. */
  private start(entry: Entry | undefined): void {
    const encoder = (this.encoder = new Encoder(this.hooks))
    this.written!.text = entry ? `"action":${encoder.encode(entry.action)}` : ''
  }

  private finish(after: unknown, entry: Entry | undefined, patch: Patch | undefined): void {
    const { redact } = this.options
    const written = this.written!
    const { encoder } = this
    let { text } = written
    if (patch) {
      const secrets = redact && { redact, result: after }
      text += `${text && ','}"patch":${encodePatch(patch, ROOT_LINK, encoder, secrets)}`
    }
    this.unsearched = undefined
    if (entry?.error !== undefined) text += `,"error":${encoder.encode(entry.error)}`
    if (entry?.selectors) text += `,"selectors":${encoder.encode(entry.selectors)}`
    if (entry?.oldResult) {
      const secrets = redact && { redact, result: applyPatch(after, entry.oldResult) }
      text += `,"oldResult":${encodePatch(entry.oldResult, ROOT_LINK, encoder, secrets)}`
    }
    written.text = text
    written.patch = patch
    written.trees = encoder.numbering.trees
  }

  /** What may be in the state already is written value by value, to become a reference. */
  private isTaken(value: object, slot: TreeSlot | undefined): boolean {
    if (value === this.before || this.tooLarge.has(value) || this.isEdited(value)) return true
    return slot?.tree ? slot.tree.isPlaced : !!slot && this.objects.has(value)
  }

  private suspects(): ObjectSet[] {
    const sets: ObjectSet[] = [new Set([this.before])]
    if (this.unsearched) sets.push(this.unsearched.asMap())
    if (!this.tooLarge.isEmpty) sets.push(this.tooLarge)
    return sets
  }

  /** For an object of a value that the patch sets. */
  private isEdited(value: object): boolean {
    const isEdited = !!this.unsearched?.has(value)
    if (isEdited) this.hasMetEdited = true
    return isEdited
  }

  private referTo(value: object | string): Path | undefined {
    if (typeof value === 'string') return this.sources.locateText(value)
    this.isEdited(value)
    const path = this.locate(value)
    if (path) (this.written!.references ??= new Set()).add(value)
    return path
  }

  private spliceContainer(
    value: object,
    contents: Contents | undefined,
  ): Spliced<Contents> | undefined {
    const spliced = contents && this.sources.spliceContainer(value, contents)
    if (!spliced) return undefined
    const { source, splice, rest } = spliced
    this.written!.addSpliced(value, spliced)
    this.referTo(source.value)
    return { path: source.path, splice, rest }
  }

  private get sources(): SourceFinder {
    return (this.lastSources ??= this.sourceFinder(this.before, this.locate, {
      state: this.after,
      read: this.hooks.read!,
    }))
  }

  /** Twice the action's text, unless that could make the record too large. */
  private refillAllowance(): number {
    const { length } = this.written!.text
    return Math.min(2 * length, this.tooLarge.limit / MOST_BYTES_PER_CHARACTER - length)
  }

  /** Call after the action has been written, and before the patch is. */
  private isBrought(value: object): boolean {
    const isWritten = this.encoder.numbering.ordinalOf(value) !== undefined
    return isWritten && !this.written!.isReference(value)
  }

  private containerOf(value: object): unknown {
    const path = this.locate(value)
    const container = path && followReference(this.before, path.slice(0, -1))
    return isObject(container) && this.locate(container) ? container : undefined
  }
}

function overlap(some: Set<object>, others: Set<object>): boolean {
  return [...some].some((value) => others.has(value))
}
