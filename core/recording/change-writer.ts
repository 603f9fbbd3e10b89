import type { Entry } from '../history/entry.ts'
import { encodePatch } from '../patch/codec.ts'
import { applyPatch } from '../patch/draft.ts'
import {
  type EditedObject,
  type ExactPatch,
  exactPatch,
  type PatchOptions,
} from '../patch/make-patch.ts'
import { type Patch, withoutEqualCopies } from '../patch/patch.ts'
import { contentsOf } from '../values/contents.ts'
import { Encoder, type EncoderHooks } from '../values/encode.ts'
import { isObject } from '../values/fields.ts'
import { type Path, ROOT_LINK } from '../values/path.ts'
import type { PlainTree, TreeFinder, TreeSlot } from '../values/plain-tree.ts'
import type { Locate, ObjectLocator } from './object-locator.ts'
import { followReference } from './reference.ts'
import { MAX_MARKS_PER_RECORD, type TooLargeValues } from './too-large.ts'

export type ChangeOptions = Pick<PatchOptions, 'isEqual' | 'recorded'> &
  Pick<EncoderHooks, 'redact' | 'trees'>

/** The text of one change, and what writing it has shown. */
export class Written {
  /** JSON text: for an entry its fields, to pass to `entryBody` or `rewriteBody`. */
  text = ''
  /** The patch as it was written. */
  patch: Patch | undefined = undefined
  exact!: ExactPatch
  /** The objects that were written as a path into the state before. */
  references: Set<object> | undefined = undefined
  /** Whether all places in the state are known, and each container that was edited had only one. */
  isExclusive = false
  /** About how many bytes were left out as too large. */
  omitted = 0
  trees: ReadonlyMap<PlainTree | undefined, unknown> | undefined = undefined
  private readonly slots: TreeFinder | undefined

  constructor(slots: TreeFinder | undefined) {
    this.slots = slots
  }

  isReference(value: object): boolean {
    return !!this.references?.has(value)
  }

  /** Whether an object was written as part of a plain tree. */
  isInTree(value: object): boolean {
    return !!this.trees?.has(this.slots!.slotOf(value)?.tree)
  }
}

const NOWHERE: Locate = () => undefined
/** While no encoder exists, a garbage collection makes V8 discard the code that it compiled for one. */
const IDLE_ENCODER = new Encoder()

/** Finds what changed between two states, writes it, and notes the new places of objects. */
export class ChangeWriter {
  private readonly options: ChangeOptions
  private readonly objects: ObjectLocator
  private readonly tooLarge: TooLargeValues
  // These two are made once, as they would be a good part of a small entry's cost. They refer to
  // the change that is being written through the fields that follow.
  private readonly hooks: EncoderHooks
  private readonly patchOptions: PatchOptions
  private before: unknown
  private locate = NOWHERE
  private written: Written | undefined
  private encoder = IDLE_ENCODER
  /** The values that were too large before, whose inside readers now get. */
  private shrunk: object[] | undefined
  /** While a patch is written whose new values were not searched for these, the edited objects. */
  private unsearched: ExactPatch['entered'] | undefined
  private hasMetEdited = false
  private readonly isResultShared = ({ result }: EditedObject): boolean =>
    this.objects.isShared(result)

  constructor(options: ChangeOptions, objects: ObjectLocator, tooLarge: TooLargeValues) {
    const { redact, isEqual, recorded, trees } = options
    this.options = options
    this.objects = objects
    this.tooLarge = tooLarge
    this.hooks = {
      redact,
      trees: redact ? undefined : trees,
      isTaken: (value, slot) => this.isTaken(value, slot),
      asItWas: (value) => tooLarge.standInFor(value) ?? value,
      locate: (value) => this.referTo(value),
    }
    this.patchOptions = {
      isKnown: (value) => this.encoder.ordinalOf(value) !== undefined || !!this.locate(value),
      isShared: (value) => objects.isShared(value),
      isEqual,
      recorded,
      containerOf: (value) => this.containerOf(value),
    }
  }

  /** `locate` finds the objects of `before`. */
  write(before: unknown, after: unknown, locate: Locate, entry?: Entry): Written {
    this.before = before
    this.locate = locate
    try {
      const written = this.writeWithinLimit(after, entry)
      this.notePlaces(written)
      return written
    } finally {
      this.before = this.written = this.shrunk = this.unsearched = undefined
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

  private markBulk(after: unknown, entry: Entry | undefined, bytes: number | undefined): number {
    return this.tooLarge.markBulk(entry, after, (value) => !!this.locate(value), bytes)
  }

  private writeOnce(after: unknown, entry: Entry | undefined, searchesSet: boolean): Written {
    this.hasMetEdited = false
    this.unsearched = undefined
    const written = (this.written = new Written(this.options.trees))
    this.start(entry)
    const exact = (written.exact = exactPatch(this.before, after, this.patchOptions, searchesSet))
    this.unsearched = searchesSet ? undefined : exact.entered
    this.shrunk ??= this.tooLarge.follow(exact)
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
    written.trees = encoder.trees
  }

  /** What may be in the state already is written value by value, to become a reference. */
  private isTaken(value: object, slot: TreeSlot | undefined): boolean {
    if (value === this.before || this.tooLarge.has(value) || this.isEdited(value)) return true
    return slot?.tree ? slot.tree.isPlaced : !!slot && this.objects.has(value)
  }

  /** For an object of a value that the patch sets. */
  private isEdited(value: object): boolean {
    const isEdited = !!this.unsearched?.has(value)
    if (isEdited) this.hasMetEdited = true
    return isEdited
  }

  private referTo(value: object): Path | undefined {
    this.isEdited(value)
    const path = this.locate(value)
    if (path) (this.written!.references ??= new Set()).add(value)
    return path
  }

  private containerOf(value: object): unknown {
    const path = this.locate(value)
    const container = path && followReference(this.before, path.slice(0, -1))
    return isObject(container) && this.locate(container) ? container : undefined
  }

  private notePlaces(written: Written): void {
    const { objects, tooLarge } = this
    const { edited, set } = written.exact
    for (let at = 0; at < edited.length; at++) {
      const { edit, source, result } = edited[at]!
      objects.succeed(source, result)
      if (edit.op !== 'edit') objects.share(result)
    }
    if (!tooLarge.isEmpty)
      for (const value of this.shrunk!)
        objects.addNow(value, tooLarge.asLeaves(contentsOf), new Set())
    if (set.length > 0) this.notePlacesOfSet(written)
    // No place is noted under a secret key, or within a value that is too large.
    written.isExclusive =
      !this.options.redact && tooLarge.isEmpty && !edited.some(this.isResultShared)
  }

  private notePlacesOfSet(written: Written): void {
    const { objects } = this
    const { edited, set } = written.exact
    const read = this.tooLarge.asLeaves(contentsOf)
    const seen = new Set(written.references)
    edited.forEach(({ result }) => seen.add(result))
    const treeParts: TreeSlot[] = []
    const isNoted = (value: object): boolean =>
      written.isInTree(value) && treeParts.push(this.options.trees!.slotOf(value)!) > 0
    for (let at = 0; at < set.length; at++) {
      const { value, parent, position } = set[at]!
      if (parent) objects.put(value, parent, position)
      objects.addNow(value, read, seen, written.trees && isNoted)
    }
    if (treeParts.length > 1) objects.shareNested(treeParts)
  }
}

function overlap(some: Set<object>, others: Set<object>): boolean {
  return [...some].some((value) => others.has(value))
}
