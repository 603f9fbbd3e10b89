import type { Entry, Warning } from '../history/entry.ts'
import { encodePatch } from '../patch/codec.ts'
import { applyPatch } from '../patch/draft.ts'
import { type ExactPatch, exactPatch, type PatchOptions } from '../patch/make-patch.ts'
import { type Patch, withoutEqualCopies } from '../patch/patch.ts'
import { contentsOf, type ContentsReader } from '../values/contents.ts'
import { Encoder, type EncoderHooks } from '../values/encode.ts'
import { type Fields, isObject } from '../values/fields.ts'
import { type Path, ROOT_LINK } from '../values/path.ts'
import type { TreeSlot, TreeFinder } from '../values/plain-tree.ts'
import { maskText } from '../values/secrets.ts'
import { SizeBound } from './bulk.ts'
import { notesText } from './entry-notes.ts'
import type { LineageStore } from './lineage.ts'
import { ObjectLocator } from './object-locator.ts'
import { followReference } from './reference.ts'
import { StateTree } from './state-tree.ts'
import { MAX_MARKS_PER_RECORD, TooLargeValues } from './too-large.ts'

export type WriterOptions = Pick<PatchOptions, 'isEqual' | 'recorded'> &
  Pick<EncoderHooks, 'redact' | 'trees'> & {
    newLineageStore?: () => LineageStore
    /** Without it, a record may be of any size. */
    tooLarge?: TooLargeValues
  }

export interface Written {
  /** JSON text: for an entry its fields, to pass to `entryBody` or `rewriteBody`. */
  text: string
  /** The patch as it was written. */
  patch: Patch | undefined
  exact: ExactPatch
  /** The objects that were written as a path into the state before. */
  references: Set<object>
  /** Whether an object was written as part of a plain tree. */
  isInTree: (value: object) => boolean
  /** About how many bytes were left out as too large. */
  omitted: number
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
  private objects: ObjectLocator
  /** Notes the places in the first state, and what is too large. Undefined until there is one. */
  private indexing: Iterator<void> | undefined

  constructor(options: WriterOptions = {}) {
    this.options = options
    this.recorded = options.recorded ?? contentsOf
    this.tooLarge = options.tooLarge ?? new TooLargeValues(Infinity)
    this.objects = new ObjectLocator(options.redact, options.trees)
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
    const written = this.change(before, after, entry)
    // States that share no objects are all equal copies, through no fault of the app's.
    const path = this.options.isEqual ? undefined : written.exact.equalCopy
    const warnings: Warning[] | undefined = path
      ? [...(entry.warnings ?? []), { kind: 'equal-copy', path }]
      : entry.warnings
    // Joined, the text is one flat string, which takes a fraction of the memory of its pieces.
    written.text = [
      notesText(entry, warnings && this.publicWarnings(warnings)),
      written.text,
    ].join()
    return written
  }

  /**
   * Corrects the latest state, after the app changed it in place. The text is empty if nothing
   * shows.
   */
  amend(before: unknown, after: unknown, warnings: Warning[]): Written {
    const written = this.change(before, after)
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
  locator(state: unknown): (value: object) => Path | undefined {
    const indexing = (this.indexing ??= this.startAt(state, this.recorded))
    while (!indexing.next().done);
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

  /** In the next `before`, a copy stands for an object of the last state written. */
  substitute(original: object, copy: object): void {
    this.objects.succeed(original, copy)
    this.tooLarge.substitute(original, copy)
  }

  private startAt(state: unknown, read: ContentsReader, tree?: StateTree): IterableIterator<void> {
    const { redact, trees, newLineageStore } = this.options
    this.objects = new ObjectLocator(redact, trees, newLineageStore?.())
    if (!isObject(state)) return [].values()
    return this.objects.addFirstState(state, this.tooLarge.asLeaves(read), tree)
  }

  /** For as long as the text is too large, marks its bulk and writes it again. */
  private change(before: unknown, after: unknown, entry?: Entry): Written {
    const { tooLarge } = this
    const locate = this.locator(before)
    let shrunk: object[] | undefined
    const onDiff = (exact: ExactPatch): void => void (shrunk ??= tooLarge.follow(exact))
    let omitted = 0
    for (let marks = 0; ; marks++) {
      const markBulk = (bytes?: number): boolean => {
        if (marks === MAX_MARKS_PER_RECORD) return false
        const marked = tooLarge.markBulk(entry, after, (value) => !!locate(value), bytes)
        omitted += marked
        return marked > 0
      }
      let written: Written
      try {
        written = this.write(before, after, entry, locate, onDiff)
      } catch (error) {
        // The text may be longer than the engine's longest string.
        if (markBulk()) continue
        throw error
      }
      const bytes = tooLarge.sizeIfPastLimit(written.text)
      if (bytes !== undefined && markBulk(bytes)) continue
      written.omitted = omitted
      this.notePlaces(written, shrunk!)
      return written
    }
  }

  private write(
    before: unknown,
    after: unknown,
    entry: Entry | undefined,
    locate: (value: object) => Path | undefined,
    onDiff: (exact: ExactPatch) => void,
  ): Written {
    const { tooLarge } = this
    const { redact, isEqual } = this.options
    const references = new Set<object>()
    const trees = redact ? undefined : this.options.trees
    // What may be in the state already is written value by value, to become references.
    const newTrees: TreeFinder | undefined = trees && {
      slotOf: (value) => trees.slotOf(value),
      makeSlot: (value) => trees.makeSlot(value),
      capture: (root, isWritten) =>
        trees.capture(
          root,
          (value) =>
            value === before || this.objects.has(value) || tooLarge.has(value) || isWritten(value),
        ),
    }
    const start = (): [Encoder, string[]] => {
      const encoder = new Encoder({
        redact,
        trees: newTrees,
        asItWas: (value) => tooLarge.standInFor(value) ?? value,
        locate: (value) => {
          const path = locate(value)
          if (path) references.add(value)
          return path
        },
      })
      return [encoder, entry ? [`"action":${encoder.encode(entry.action)}`] : []]
    }
    const finish = (encoder: Encoder, fields: string[], patch: Patch | undefined): Written => {
      if (patch)
        fields.push(
          `"patch":${encodePatch(patch, ROOT_LINK, encoder, redact && { redact, result: after })}`,
        )
      if (entry?.error !== undefined) fields.push(`"error":${encoder.encode(entry.error)}`)
      if (entry?.selectors) fields.push(`"selectors":${encoder.encode(entry.selectors)}`)
      if (entry?.oldResult) {
        const secrets = redact && { redact, result: applyPatch(after, entry.oldResult) }
        fields.push(`"oldResult":${encodePatch(entry.oldResult, ROOT_LINK, encoder, secrets)}`)
      }
      const isInTree = (value: object): boolean =>
        encoder.trees.size > 0 && encoder.trees.has(trees!.slotOf(value)?.tree)
      return { text: fields.join(), patch, exact, references, isInTree, omitted: 0 }
    }

    const [encoder, fields] = start()
    const exact = exactPatch(before, after, {
      isKnown: (value) => encoder.ordinalOf(value) !== undefined || locate(value) !== undefined,
      isShared: (value) => this.objects.isShared(value),
      isEqual,
      recorded: this.recorded,
      containerOf: (value) => {
        const path = locate(value)
        const container = path && followReference(before, path.slice(0, -1))
        return isObject(container) && locate(container) ? container : undefined
      },
    })
    onDiff(exact)
    const patch = tooLarge.prune(exact)
    // An equal copy need not be written, unless its original gets a second place in this entry.
    const omitsCopies = exact.copied.size > 0 && !exact.isDerived
    const written = finish(encoder, fields, omitsCopies ? withoutEqualCopies(patch) : patch)
    const needsCopies = omitsCopies && [...references].some((value) => exact.copied.has(value))
    return needsCopies ? finish(...start(), patch) : written
  }

  /** `shrunk` lists the values that were too large before, whose inside readers now get. */
  private notePlaces({ exact, references, isInTree }: Written, shrunk: object[]): void {
    const { objects } = this
    for (const { edit, source, result } of exact.edited) {
      objects.succeed(source, result)
      if (edit.op !== 'edit') objects.share(result)
    }
    const read = this.tooLarge.asLeaves(contentsOf)
    for (const value of shrunk) Array.from(objects.add([value], read, new Set()))
    if (exact.set.length === 0) return
    const seen = new Set(references)
    for (const { result } of exact.edited) seen.add(result)
    const treeParts: TreeSlot[] = []
    const isNoted = (value: object): boolean =>
      isInTree(value) && treeParts.push(this.options.trees!.slotOf(value)!) > 0
    for (const { value, parent, position } of exact.set) {
      if (parent) objects.put(value, parent, position)
      const adding = objects.add([value], read, seen, isNoted)
      while (!adding.next().done);
    }
    if (treeParts.length > 1) objects.shareNested(treeParts)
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
