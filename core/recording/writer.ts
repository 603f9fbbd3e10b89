import type { Entry, Warning } from '../history/entry.ts'
import { contentsOf, type ContentsReader } from '../values/contents.ts'
import { Encoder, type EncoderHooks, LONG_TEXT } from '../values/encode.ts'
import { type Fields, isObject } from '../values/fields.ts'
import { maskText } from '../values/secrets.ts'
import { SizeBound } from './bulk.ts'
import { type ChangeOptions, ChangeWriter, type Written } from './change-writer.ts'
import { notesText } from './entry-notes.ts'
import type { LineageStore } from './lineage.ts'
import { type Locate, ObjectLocator } from './object-locator.ts'
import { StateTree } from './state-tree.ts'
import { TooLargeValues } from './too-large.ts'

export interface WriterOptions extends ChangeOptions {
  newLineageStore?: () => LineageStore
  /** Without it, a record may be of any size. */
  tooLarge?: TooLargeValues
}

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
  private changes!: ChangeWriter
  /** Notes the places in the first state, and what is too large. Undefined until there is one. */
  private indexing: Iterator<void> | undefined
  private isIndexed = false

  constructor(options: WriterOptions = {}) {
    this.options = options
    this.recorded = options.recorded ?? contentsOf
    this.tooLarge = options.tooLarge ?? new TooLargeValues(Infinity)
  }

  base(state: unknown, time: number, selectors?: Fields): string {
    return [...this.baseInSlices(state, time, selectors)].join('')
  }

  /**
   * Yields about a millisecond's work at a time. `asItWas` undoes what the app mutates meanwhile.
   *
   * No text comes, and no entry is written, until it is known which values are too large. For most
   * states the walk that notes the places shows that none can be. The others are written first.
   */
  baseInSlices(
    state: unknown,
    time: number,
    selectors?: Fields,
    asItWas?: EncoderHooks['asItWas'],
  ): Iterable<string> & Iterator<string> {
    const { tooLarge } = this
    const { redact, trees } = this.options
    const tree = trees && new StateTree(trees)
    const hooks: EncoderHooks = {
      redact,
      asItWas: (value) => tooLarge.standInFor(value) ?? asItWas?.(value) ?? value,
      newOrdinals: tree && (() => tree.newOrdinals()),
    }
    const write = (): Iterable<string> => baseSlices(state, time, selectors, hooks)
    let pieces = write()
    const bound = new SizeBound()
    const placing = this.startAt(state, bound.counting(this.recorded), tree)
    const indexing = (this.indexing = (function* () {
      yield* placing
      bound.add(selectors)
      if (bound.bytes > tooLarge.limit)
        pieces = yield* tooLarge.fitBase(write, state, selectors, asItWas)
    })())
    return (function* () {
      while (!indexing.next().done) yield ''
      yield* pieces
    })()
  }

  /** Finds what changed between two states, and writes it with the rest of the entry. */
  entry(entry: Entry, before: unknown, after: unknown): Written {
    const locate = this.locator(before)
    const written = this.changes.write(before, after, locate, entry)
    // States that share no objects are all equal copies, through no fault of the app's.
    const path = this.options.isEqual ? undefined : written.exact.equalCopy
    const warnings: Warning[] | undefined = path
      ? [...(entry.warnings ?? []), { kind: 'equal-copy', path }]
      : entry.warnings
    const notes = notesText(entry, warnings && this.publicWarnings(warnings))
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
    const locate = this.locator(before)
    const written = this.changes.write(before, after, locate)
    if (written.text)
      written.text = `"kind":"amend","warnings":${JSON.stringify(this.publicWarnings(warnings))},${written.text}`
    return written
  }

  /** `resent` lists the entries that are written again after it. */
  gap(id: number, time: number, state: unknown, resent?: number[]): string {
    this.tooLarge.fit(state)
    const list = resent ? `"resent":[${resent.join()}],` : ''
    return `"kind":"gap","id":${id},"time":${time},${list}"state":${this.value(state)}`
  }

  /** Makes the function that tells whether, and where, an object is in the last state written. */
  locator(state: unknown): Locate {
    const indexing = (this.indexing ??= this.startAt(state, this.recorded))
    while (!this.isIndexed) this.isIndexed = !!indexing.next().done
    return this.objects.locator(state, this.tooLarge.asLeaves(this.recorded))
  }

  /**
   * Makes the test for whether an object of the last state written may be one of these, or hold
   * one. Undefined if that cannot be told.
   */
  mayHold(state: unknown, objects: object[]): ((value: object) => boolean) | undefined {
    const locate = this.locator(state)
    // No place is noted under a secret key.
    if (this.options.redact || !objects.every((value) => locate(value))) return undefined
    return this.objects.mayHold(objects)
  }

  /** For an object that is about to be taken out of its tree. */
  keepPlace(value: object): void {
    this.objects.keepPlace(value)
  }

  /** In the next `before`, a copy stands for an object of the last state written. */
  substitute(original: object, copy: object): void {
    this.objects.succeed(original, copy)
    this.tooLarge.substitute(original, copy)
  }

  private startAt(state: unknown, read: ContentsReader, tree?: StateTree): IterableIterator<void> {
    const { redact, trees, newLineageStore } = this.options
    this.objects = new ObjectLocator(redact, trees, newLineageStore?.())
    this.changes = new ChangeWriter(this.options, this.objects, this.tooLarge)
    this.isIndexed = false
    if (!isObject(state)) return [].values()
    return this.objects.addFirstState(state, this.tooLarge.asLeaves(read), tree)
  }

  /** The keys within a secret are secret too. */
  private publicWarnings(warnings: Warning[]): Warning[] {
    const { redact } = this.options
    if (!redact) return warnings
    return warnings.map((warning) => {
      const secret = warning.path.findIndex((key) => typeof key === 'string' && redact(key))
      const path = secret < 0 ? warning.path : warning.path.slice(0, secret + 1)
      return {
        ...warning,
        path: path.map((key) => (typeof key === 'string' ? maskText(key, redact) : key)),
      }
    })
  }

  private value(value: unknown): string {
    const asItWas = (inner: object): object => this.tooLarge.standInFor(inner) ?? inner
    return new Encoder({ redact: this.options.redact, asItWas }).encode(value)
  }
}

function* baseSlices(
  state: unknown,
  time: number,
  selectors: Fields | undefined,
  hooks: EncoderHooks,
): Generator<string> {
  yield `"kind":"base","time":${time},`
  if (selectors) {
    yield '"selectors":'
    yield* new Encoder(hooks).slices(selectors)
    yield ','
  }
  yield '"state":'
  yield* new Encoder(hooks).slices(state)
}
