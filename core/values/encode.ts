import { byteLength } from '../text/byte-length.ts'
import { toBase64 } from './base64.ts'
import { hasOwn, isObject, isSparse, readField } from './fields.ts'
import { identityOf } from './identity.ts'
import { isRedacted, REDACTED_TEXT, tooLarge, unreadable } from './opaque.ts'
import { isKey, type Key, type Path, type PathLink } from './path.ts'
import type { PlainTree, TreeFinder, TreeSlot, TreeWriter } from './plain-tree.ts'
import { secretId } from './secret-ids.ts'
import { holdsCookies, mayTellSecret, type SecretTest, secretTestFor } from './secret-keys.ts'
import { maskText, type Redact } from './secrets.ts'
import { type Shape, shapeOf } from './shape.ts'
import { SHARED_STRING_LENGTH, TAG, tagged, type TagNotes } from './tags.ts'

interface Visit extends PathLink {
  value: unknown
  ordinal: number
}

/** Keeps the ordinal of each value that was written, as a Map does. */
export interface Ordinals {
  get(value: unknown): number | undefined
  set(value: unknown, ordinal: number): void
}

export interface EncoderHooks {
  redact?: Redact
  /** Leaves out the ids that tell one opaque object from another. */
  anonymous?: boolean
  /** The path at which the reader already has this object, if it does. */
  locate?: (value: object) => Path | undefined
  /** Gives what is to be written in place of an object that has been mutated since. */
  asItWas?: (value: object) => object
  /** Finds large plain values, which are written in one piece. Not with `redact`. */
  trees?: TreeFinder | undefined
  /** True for an object that may not be in such a value. */
  isTaken?: TreeWriter['isTaken']
  newOrdinals?: () => Ordinals
}

/** An open container. `pairs` holds key, value, key, value, as for a Map. */
interface Frame {
  layout: 'fields' | 'items' | 'pairs'
  keys: string[]
  values: readonly unknown[]
  index: number
  link: PathLink | undefined
  closing: string
  isSecret: SecretTest | undefined
}

/** A getter or proxy can make up new objects without end. */
const MAX_DEPTH = 200_000
/** Of one text or buffer. As Base64 that is 240 MB, and a server takes no line over 256 MB. */
const MAX_BYTES = 180e6
const PIECE_LENGTH = 1e7
/** About a millisecond's work, for any walk over a state. */
export const STEPS_PER_SLICE = 4000
/** Writing this much of a text takes about as long as a step. */
const CHARACTERS_PER_STEP = 100
/** A container with this many children is likely to be the bulk of a large value. */
const WIDE = 100
/** A secret with more values than this is told from another by its identity, not its content. */
const MAX_SECRET_STEPS = 1000
export const LONG_TEXT = 1 << 16
const SPACE = 0x20
const QUOTE = 0x22
const BACKSLASH = 0x5c
const TILDE = 0x7e
const NO_KEYS: string[] = []

/**
 * Writes values as JSON text. Every object gets an ordinal as it is met, and is a reference to
 * that ordinal from then on, also in later values of the same encoder. The walk keeps its own
 * stack, so depth is no danger and it can stop at any point.
 */
export class Encoder implements TreeWriter {
  /** The plain trees that were written, each with the ordinal of its root. */
  trees: Map<PlainTree | undefined, number> | undefined = undefined
  private readonly ordinals: Ordinals
  private readonly hooks: EncoderHooks
  private readonly stack: Frame[] = []
  /** What has been written of the present value: this text, and then the pieces. */
  private text = ''
  private pieces: string[] = []
  private counted = 0

  constructor(hooks: EncoderHooks = {}) {
    this.hooks = hooks
    this.ordinals = hooks.newOrdinals?.() ?? new Map()
  }

  get done(): boolean {
    return this.stack.length === 0
  }

  /** With a `limit` on steps, the text is whole only if the encoder is `done` afterwards. */
  encode(value: unknown, parent?: PathLink, key: Key = '', limit = Infinity): string {
    const opening = this.open(value, parent, key)
    if (this.done) return opening
    this.append(opening)
    for (let steps = 0; steps < limit && !this.done; steps++) this.append(this.step())
    return this.takeText()
  }

  /** As `encode`, about a millisecond's work at a time. */
  *slices(value: unknown): Generator<string> {
    yield this.open(value, undefined, '')
    while (!this.done) {
      for (let steps = 0; steps < STEPS_PER_SLICE && !this.done; steps++) {
        const text = this.step()
        this.append(text)
        steps += text.length / CHARACTERS_PER_STEP
      }
      yield this.takeText()
    }
  }

  /** Undefined for a value that has not been written. */
  ordinalOf(value: unknown): number | undefined {
    const ordinal = this.ordinals.get(value)
    if (ordinal !== undefined || !this.trees || !isObject(value)) return ordinal
    const slot = this.hooks.trees!.slotOf(value)
    const start = slot?.tree && this.trees.get(slot.tree)
    return start === undefined ? undefined : start + slot!.index
  }

  isTaken(value: object, slot: TreeSlot | undefined): boolean {
    // The last ordinal is that of the tree's root.
    const isWritten = (this.ordinals.get(value) ?? Infinity) < this.counted - 1
    const isInOtherTree = !!slot?.tree && !!this.trees?.has(slot.tree)
    return isWritten || isInOtherTree || !!this.hooks.isTaken?.(value, slot)
  }

  /** Gives a value the next ordinal. */
  count(value: unknown, parent: PathLink | undefined, key: Key): Visit {
    const visit: Visit = { parent, key, value, ordinal: this.counted++ }
    this.ordinals.set(value, visit.ordinal)
    return visit
  }

  /** A key as JSON text. Keys can hold secrets too: `login({"password":"…"})`. */
  keyText(key: Key): string {
    return keyText(typeof key === 'string' ? maskText(key, this.hooks.redact) : key)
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
    if (text.length < LONG_TEXT) this.pieces.push(text)
    else this.text = this.takeText() + text
  }

  private takeText(): string {
    const text = this.text + this.pieces.join('')
    this.text = ''
    this.pieces = []
    return text
  }

  /** The text of the next child of the innermost container, or its end. */
  private step(): string {
    const frame = this.stack[this.stack.length - 1]!
    const { layout, values } = frame
    const index = frame.index++
    if (index >= values.length) {
      this.stack.pop()
      return frame.closing
    }
    let text = index > 0 ? ',' : ''
    let key: unknown = index
    if (layout === 'fields') text += `${this.keyText((key = frame.keys[index]!))}:`
    if (layout === 'pairs') key = index % 2 === 1 ? values[index - 1] : undefined
    if (frame.isSecret?.(key)) text += this.secret(values[index], key)
    else
      text += isKey(key)
        ? this.open(values[index], frame.link, key)
        : this.open(values[index], undefined, '')
    return text
  }

  /** The whole text of a leaf, or the opening of a container, which it puts on the stack. */
  private open(value: unknown, parent: PathLink | undefined, key: Key): string {
    if (typeof value === 'string' && this.hooks.redact)
      value = maskText(value, this.hooks.redact, holdsCookies(key, parent))
    const primitive = primitiveText(value)
    if (primitive !== undefined) return primitive
    if (isRedacted(value)) return this.redactedText(value.id)

    const earlier = this.ordinalOf(value)
    if (earlier !== undefined) return `{"${TAG}":"same","v":${earlier}}`
    const visit = this.count(value, parent, key)
    if (typeof value === 'string') return longText(value)
    const path = isObject(value) ? this.hooks.locate?.(value) : undefined
    if (path) return `{"${TAG}":"at","v":[${path.map((step) => this.keyText(step)).join()}]}`
    try {
      if (this.stack.length > MAX_DEPTH) throw new Error(`nested more than ${MAX_DEPTH} deep`)
      const { asItWas } = this.hooks
      const source = asItWas && isObject(value) ? asItWas(value) : (value as object | symbol)
      const shape = shapeOf(source)
      return this.treeText(shape, visit) ?? this.openShape(shape, visit)
    } catch (error) {
      return tagged('unreadable', maskText(unreadable(error).label, this.hooks.redact))
    }
  }

  private treeText({ kind, name, content }: Shape, { value, ordinal }: Visit): string | undefined {
    const { trees } = this.hooks
    if (!trees || name !== undefined || (kind !== 'array' && kind !== 'object')) return undefined
    if ((kind === 'array' ? content : Object.keys(content)).length < WIDE) return undefined
    const [tree, text] = trees.capture(value as object, this) ?? []
    if (!tree) return undefined
    this.trees ??= new Map()
    this.trees.set(tree, ordinal)
    this.counted += tree.parents.length - 1
    return text
  }

  private openShape(shape: Shape, link: PathLink): string {
    const { name } = shape
    const { redact } = this.hooks
    const text = shape.kind === 'readable' ? shape.text : undefined
    const notes =
      shape.kind === 'readable' || shape.kind === 'error'
        ? this.notes(shape, text, shape.id)
        : undefined
    const push = (
      tag: string | undefined,
      layout: Frame['layout'],
      values: unknown[],
      keys = NO_KEYS,
    ): string => {
      const [start, end] = layout === 'fields' ? '{}' : '[]'
      const closing = tag ? `${end}}` : end!
      // A Set's members have no stable key, so they get no link.
      this.stack.push({
        layout,
        keys,
        values,
        index: 0,
        link: tag === 'set' ? undefined : link,
        closing,
        isSecret: redact && secretTestFor(shape, link, redact),
      })
      return tag ? `${tagged(tag, undefined, name, notes).slice(0, -1)},"v":${start}` : start!
    }
    const fields = (
      tag: string | undefined,
      content: object,
      keys = Object.keys(content),
    ): string =>
      push(
        tag,
        'fields',
        keys.map((key) => readField(content, key)),
        keys,
      )

    switch (shape.kind) {
      case 'object':
        return fields(
          name !== undefined || hasOwn(shape.content, TAG) ? 'object' : undefined,
          shape.content,
        )
      case 'error':
      case 'readable':
        return fields(shape.kind, shape.content)
      case 'array':
        return isSparse(shape.content)
          ? fields('sparse', shape.content, [
              ...Object.keys(shape.content).filter((key) => /^\d+$/.test(key)),
              'length',
            ])
          : push(name === undefined ? undefined : 'array', 'items', [...shape.content])
      case 'set':
        return push('set', 'items', [...shape.content])
      case 'map':
        return push('map', 'pairs', [...shape.content].flat())
      case 'date':
        return tagged(
          'date',
          Number.isNaN(+shape.content) ? null : new Date(+shape.content).toISOString(),
          name,
        )
      case 'regexp':
        return tagged('regexp', [shape.content.source, shape.content.flags], name)
      case 'binary':
        return oversized(shape.content.length) ?? tagged('binary', toBase64(shape.content), name)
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

/** A character takes up to six bytes, as an escape. */
function longText(value: string): string {
  if (value.length * 6 <= MAX_BYTES) return JSON.stringify(value)
  let bytes = 0
  // In pieces, as the whole may be longer than a string can be.
  for (let at = 0; at < value.length; at += PIECE_LENGTH)
    bytes += byteLength(JSON.stringify(value.slice(at, at + PIECE_LENGTH))) - '""'.length
  return oversized(bytes) ?? JSON.stringify(value)
}

function oversized(bytes: number): string | undefined {
  return bytes > MAX_BYTES ? tagged('too-large', tooLarge(bytes, MAX_BYTES).label) : undefined
}

/** As `JSON.stringify`, whose call costs several times this test. */
function keyText(key: Key): string {
  if (typeof key === 'number') return String(key)
  for (let at = 0; at < key.length; at++) {
    const code = key.charCodeAt(at)
    if (code < SPACE || code > TILDE || code === QUOTE || code === BACKSLASH)
      return JSON.stringify(key)
  }
  return `"${key}"`
}

/** Undefined for whatever gets an ordinal. */
function primitiveText(value: unknown): string | undefined {
  switch (typeof value) {
    case 'string':
      return value.length < SHARED_STRING_LENGTH ? keyText(value) : undefined
    case 'number':
      if (Object.is(value, -0)) return tagged('number', '-0')
      return Number.isFinite(value) ? String(value) : tagged('number', String(value))
    case 'boolean':
      return String(value)
    case 'undefined':
      return tagged('undefined')
    case 'bigint':
      return tagged('bigint', String(value))
    case 'symbol': {
      const key = Symbol.keyFor(value)
      return key === undefined ? undefined : tagged('symbol.for', key)
    }
    default:
      return value === null ? 'null' : undefined
  }
}

/** One value as JSON text; `decode` undoes it. */
export function encode(value: unknown): string {
  return new Encoder({ anonymous: true }).encode(value)
}
