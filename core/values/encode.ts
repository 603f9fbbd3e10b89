import { toBase64 } from './base64.ts'
import type { Contents } from './contents.ts'
import { countFields, type Fields, isObject } from './fields.ts'
import { type Frame, frameOf, isWhole, type Whole, withChildren } from './frame.ts'
import { identityOf } from './identity.ts'
import {
  fieldText,
  isJsonLeaf,
  isoText,
  keyText,
  longText,
  oversized,
  primitiveText,
} from './leaf-text.ts'
import { Numbering, type NumberingHooks } from './numbering.ts'
import { isRedacted, REDACTED_TEXT, unreadable } from './opaque.ts'
import { isKey, type Key, type Path, type PathLink, ROOT_LINK } from './path.ts'
import type { FlaggedPlace } from './plain-tree.ts'
import { secretId } from './secret-ids.ts'
import { addsSecrets, holdsCookies, mayTellSecret, secretTestFor } from './secret-keys.ts'
import { maskText, type Redact } from './secrets.ts'
import { classNameOf, isContainer, type Shape, shapeOf } from './shape.ts'
import { spliceText } from './splice.ts'
import { LEAST_SPLICED, type Spliced, type Splicer } from './spliced.ts'
import { isLocatableText, sameText, TAG, tagged, taggedOpening, type TagNotes } from './tags.ts'

export interface EncoderHooks extends NumberingHooks {
  /** Leaves out the ids that tell one opaque object from another. */
  anonymous?: boolean
  /** The path at which the reader already has this object or long text, if it does. */
  locate?: (value: object | string) => Path | undefined
  /** Gives what is to be written in place of an object that has been mutated since. */
  asItWas?: (value: object) => object
  splicer?: Splicer
}

/** A getter or proxy can make up new objects without end. */
const MAX_DEPTH = 200_000
/** `JSON.stringify` is recursive. */
const MAX_JSON_DEPTH = 64
/** About a millisecond's work, for any walk over a state. */
export const STEPS_PER_SLICE = 4000
const CHARACTERS_PER_SLICE = 400_000
/** A container with this many children is likely to be the bulk of a large value. */
const WIDE = 100
/** A narrower one may be that too, but deep down it is not worth the look. */
const NEAR_ROOT = 8
/** A secret with more values than this is told from another by its identity, not its content. */
const MAX_SECRET_STEPS = 1000
export const LONG_TEXT = 1 << 16

/**
 * Writes values as JSON text. Every object gets an ordinal as it is met, and is a reference to
 * that ordinal from then on, also in later values of the same encoder. The walk keeps its own
 * stack, so depth is no danger and it can stop at any point.
 *
 * A container is not written for as long as all within it is plain JSON. If it ends so, the engine's
 * own `JSON.stringify` writes it, which is several times faster:
 *
 *   { size: { w: 1, h: 2 }, at: new Date() }
 *   at the Date, the outer object is spelled out so far, with one call for all of `size`
 */
export class Encoder {
  readonly numbering: Numbering
  private readonly hooks: EncoderHooks
  /** The innermost container that is open. */
  private frame: Frame | undefined = undefined
  /** What has been written of the present value: this text, and then the pieces. */
  private text = ''
  private pieces: string[] | undefined = undefined
  /** Of all that it has written. */
  private length = 0

  constructor(hooks: EncoderHooks = {}) {
    this.hooks = hooks
    this.numbering = new Numbering(hooks, this)
  }

  get done(): boolean {
    return !this.frame
  }

  /** With a `limit` on steps, the text is whole only if the encoder is `done` afterwards. */
  encode(value: unknown, parent?: PathLink, key: Key = '', limit = Infinity): string {
    const whole = this.open(value, parent, key)
    if (whole !== undefined) return whole
    for (let steps = 0; steps < limit && this.frame; steps++) this.step()
    return this.takeText()
  }

  /** As `encode`, about a millisecond's work at a time. */
  *slices(value: unknown): Generator<string> {
    const whole = this.open(value, undefined, '')
    if (whole !== undefined) yield whole
    while (this.frame) {
      const { length } = this
      for (let steps = 0; steps < STEPS_PER_SLICE && this.frame; steps++) {
        this.step()
        if (this.length - length > CHARACTERS_PER_SLICE) break
      }
      // Before the app has its turn, in which it may mutate what has been put off.
      this.spellOut()
      yield this.takeText()
    }
  }

  /** The text of a value, written while another one is under way. If `flagged`, it may be a secret. */
  encodeAside(value: unknown, flagged: FlaggedPlace | undefined): string {
    if (flagged) {
      const isSecret = secretTestFor(shapeOf(flagged.holder), ROOT_LINK, this.hooks.redact!)
      if (isSecret(flagged.key)) return this.secret(value, flagged.key)
    }
    const { frame, text, pieces } = this
    this.frame = this.pieces = undefined
    this.text = ''
    try {
      return this.encode(value, undefined, flagged?.key)
    } finally {
      this.frame = frame
      this.text = text
      this.pieces = pieces
    }
  }

  /** A key as JSON text. Keys can hold secrets too: `login({"password":"…"})`. */
  keyText(key: Key): string {
    const { redact } = this.hooks
    return keyText(redact && typeof key === 'string' ? maskText(key, redact) : key)
  }

  /** What is written in place of a secret. */
  secret(value: unknown, key: unknown): string {
    if (isRedacted(value)) return this.redactedText(value.id)
    const encoder = new Encoder({ asItWas: this.hooks.asItWas })
    const text = encoder.encode(value, undefined, '', MAX_SECRET_STEPS)
    // A position in a list changes as its neighbours come and go.
    const name = typeof key === 'string' ? key : ''
    return this.redactedText(secretId(name, encoder.done ? text : identityOf(value as object)!))
  }

  private redactedText(id: string | undefined): string {
    return tagged('redacted', undefined, undefined, this.hooks.anonymous ? {} : { id })
  }

  /** A long text is not joined with others, which would copy it. */
  private append(text: string): void {
    this.length += text.length
    if (text.length < LONG_TEXT && this.pieces) this.pieces.push(text)
    else this.text = this.takeText() + text
  }

  private takeText(): string {
    let { text } = this
    this.text = ''
    if (this.pieces?.length) {
      text += this.pieces.join('')
      this.pieces = []
    }
    return text
  }

  /** Takes the next child of the innermost container, or ends that. */
  private step(): void {
    const frame = this.frame!
    const { layout, values, index } = frame
    if (index === values.length) return this.close(frame)
    const value = values[index]
    if (frame.json && isJsonLeaf(value)) return void frame.index++
    let key: unknown = index
    if (layout === 'fields') key = frame.keys[index]
    if (layout === 'pairs') key = index % 2 === 1 ? values[index - 1] : undefined
    const parent = isKey(key) ? frame.link : undefined
    const text = frame.isSecret?.(key)
      ? this.secret(value, key)
      : this.open(value, parent, isKey(key) ? key : '')
    if (text !== undefined) this.put(text)
  }

  private close(frame: Frame): void {
    const { json, outer } = frame
    if (!json) {
      this.spellOut()
      this.append(frame.closing)
    }
    this.frame = outer
    if (json && !outer?.json) this.put(JSON.stringify(json))
    else if (outer) outer.index++
  }

  /** Writes the present child of the innermost container. */
  private put(text: string): void {
    const { frame } = this
    if (!frame) return this.append(text)
    this.spellOut()
    this.append(this.prefix(frame, frame.index++) + text)
  }

  /** Writes the open containers up to their present children, as far as that has been put off. */
  private spellOut(): void {
    if (!this.frame || this.frame.isWritten) return
    const unwritten: Frame[] = []
    for (let frame: Frame | undefined = this.frame; frame && !frame.isWritten; frame = frame.outer)
      unwritten.push(frame)
    for (let frame = unwritten.pop(); frame; frame = unwritten.pop()) {
      const { outer, values } = frame
      this.pieces ??= []
      this.append(outer ? this.prefix(outer, outer.index) + frame.opening : frame.opening)
      for (let at = 0; at < frame.index; at++)
        this.append(
          this.prefix(frame, at) + (primitiveText(values[at]) ?? JSON.stringify(values[at])),
        )
      frame.isWritten = true
      frame.json = undefined
    }
  }

  /** What stands between a child and the one before. */
  private prefix({ layout, keys }: Frame, index: number): string {
    const comma = index > 0 ? ',' : ''
    if (layout !== 'fields') return comma
    return comma + fieldText(maskText(keys[index]!, this.hooks.redact))
  }

  /** The whole text of a value, or else undefined: it has become the innermost container. */
  private open(value: unknown, parent: PathLink | undefined, key: Key): string | undefined {
    const { redact, asItWas, locate } = this.hooks
    if (typeof value === 'string' && redact) {
      const isCookie = holdsCookies(key, parent)
      // The reader's copy of a long text has lost its secrets already.
      const isKnown = !isCookie && isLocatableText(value) && !!locate?.(value)
      if (!isKnown) value = maskText(value, redact, isCookie)
    }
    const primitive = primitiveText(value)
    if (primitive !== undefined) return primitive
    if (isRedacted(value)) return this.redactedText(value.id)

    const earlier = this.numbering.ordinalOf(value)
    if (earlier !== undefined) return sameText(earlier)
    this.numbering.add(value)
    const path = isObject(value) || isLocatableText(value) ? locate?.(value) : undefined
    if (path) return `{"${TAG}":"at","v":${this.pathText(path)}}`
    if (typeof value === 'string') return this.splicedText(value) ?? longText(value)
    try {
      if (this.frame && this.frame.depth >= MAX_DEPTH)
        throw new Error(`nested more than ${MAX_DEPTH} deep`)
      const shape = shapeOf(
        asItWas && isObject(value) ? asItWas(value) : (value as object | symbol),
      )
      const className = classNameOf(shape)
      if (className !== undefined && isObject(value)) this.hooks.onInstance?.(value, className)
      return isWhole(shape)
        ? this.wholeText(shape)
        : this.enter(value as object, shape, parent, key)
    } catch (error) {
      return tagged('unreadable', maskText(unreadable(error).label, redact))
    }
  }

  /** As `open`, for an object with children. */
  private enter(
    value: object,
    shape: Exclude<Shape, Whole>,
    parent: PathLink | undefined,
    key: Key,
  ): string | undefined {
    const { redact, read, splicer } = this.hooks
    const isOwn = shape.content === value
    const fields = isOwn && shape.kind === 'object' ? read?.(value, shape) : undefined
    let frame = frameOf(shape, this.frame, fields)
    let spliced: Spliced<Contents> | undefined
    if (isContainer(shape) && !(redact && addsSecrets({ parent, key }))) {
      if (frame.values.length >= LEAST_SPLICED) spliced = splicer?.container(value, shape, fields)
      const mayBeTree = !spliced && mayBeLarge(frame)
      const tree = mayBeTree ? this.numbering.treeText(value, frame.values) : undefined
      if (tree !== undefined) return tree
    }
    if (spliced) frame = withChildren(frame, spliced.rest)
    const isJson = !spliced && !frame.tag && isOwn && !(value as Fields).toJSON
    if (isJson && !redact && frame.depth < MAX_JSON_DEPTH && isAsListed(value, frame))
      frame.json = value
    if (frame.tag) this.addTag(frame, shape)
    if (spliced) {
      frame.opening = this.splicedOpening(spliced) + frame.opening
      frame.closing += ']}'
    }
    if (redact) this.watchForSecrets(frame, shape, { parent, key }, redact)
    this.frame = frame
    return undefined
  }

  private pathText(path: Path): string {
    return `[${path.map((step) => this.keyText(step)).join()}]`
  }

  private splicedText(text: string): string | undefined {
    const spliced = this.hooks.splicer?.text(text)
    return spliced && `${this.splicedOpening(spliced)}${JSON.stringify(spliced.rest)}]}`
  }

  private splicedOpening({ path, splice }: Spliced<unknown>): string {
    return `{"${TAG}":"spliced","v":[${this.pathText(path)},${spliceText(splice)},`
  }

  private addTag(frame: Frame, shape: Shape): void {
    const text = shape.kind === 'readable' ? shape.text : undefined
    const hasNotes = shape.kind === 'readable' || shape.kind === 'error'
    const notes = hasNotes ? this.notes(shape, text, shape.id) : undefined
    frame.opening = taggedOpening(frame.tag!, shape.name, notes) + frame.opening
    frame.closing += '}'
  }

  private watchForSecrets(frame: Frame, shape: Shape, link: PathLink, redact: Redact): void {
    // A Set's members have no stable key, so they get no link.
    if (shape.kind !== 'set') frame.link = link
    frame.isSecret = secretTestFor(shape, link, redact)
  }

  private wholeText(shape: Whole): string {
    const { name } = shape
    switch (shape.kind) {
      case 'date':
        return tagged('date', isoText(+shape.content), name)
      case 'regexp':
        return tagged('regexp', [shape.content.source, shape.content.flags], name)
      case 'binary': {
        const { content, subclass } = shape
        // Base64 has nothing to escape, and `JSON.stringify` would take long to find that out.
        const opening = taggedOpening('binary', name, { subclass })
        return oversized(content.length) ?? `${opening}"${toBase64(content)}"}`
      }
      case 'opaque': {
        const { text, id } = this.notes(shape, shape.content.label, shape.content.id)
        return tagged(shape.content.type, text, undefined, { id })
      }
    }
  }

  /** What may leave of an object's text and id. A text that must stay behind leaves as an id. */
  private notes(shape: Shape, text: string | undefined, id: string | undefined): TagNotes {
    const { redact, anonymous } = this.hooks
    if (text && redact && mayTellSecret(shape, redact)) {
      id ??= secretId('', text)
      text = REDACTED_TEXT
    }
    return { text: text && maskText(text, redact), id: anonymous ? undefined : id }
  }
}

/** False if a getter has added a field, which `JSON.stringify` would write. */
function isAsListed(value: object, { layout, keys }: Frame): boolean {
  return layout !== 'fields' || keys.length >= WIDE || countFields(value) === keys.length
}

function mayBeLarge({ values, depth }: Frame): boolean {
  return values.length >= WIDE || (depth < NEAR_ROOT && values.some(isObject))
}

/** One value as JSON text; `decode` undoes it. */
export function encode(value: unknown): string {
  return new Encoder({ anonymous: true }).encode(value)
}
