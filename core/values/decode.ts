import { fromBase64 } from './base64.ts'
import { expect, isCount, isFields } from './expect.ts'
import { defineField, type Fields, hasOwn, isIndexKey, isObject, writeField } from './fields.ts'
import { restoreId } from './identity.ts'
import { Opaque, opaqueTypes, redacted, redactedValue } from './opaque.ts'
import { isKey, type Key, type Path } from './path.ts'
import { MOST_HELD } from './reference.ts'
import { containerKinds, hiddenErrorFields } from './shape.ts'
import { decodeSplice, expectNewItems, type Splice } from './splice.ts'
import { joinChildren, keptObjects, labelFor, sourceContents } from './spliced.ts'
import { readableStandIn, withClassName, withShape } from './stand-in.ts'
import { SHARED_STRING_LENGTH, TAG } from './tags.ts'
import { fitsText, TextJoiner } from './text-joiner.ts'
import { typedArrayClass } from './typed-array.ts'

/** A container whose children are revived where they lie; `finish` then moves them if need be. */
interface Frame {
  holder: Fields | unknown[]
  keys: string[] | undefined
  index: number
  finish: (() => void) | undefined
}

const builtInError = /^(Eval|Range|Reference|Syntax|Type|URI)?Error$/
const builtIns = globalThis as unknown as Record<
  string,
  (new (source?: unknown) => object) | undefined
>

export type Reviver = Pick<Decoder, 'revive' | 'count' | 'references'>

/**
 * Turns parsed JSON back into values, in place, counting ordinals as the `Encoder` did. Bad
 * input throws an error that says what was expected.
 */
export class Decoder {
  /** The values that it has counted. */
  readonly byOrdinal: unknown[] = []
  /** The first objects of the state that it has come across. */
  readonly references: { value: object; path: Path }[] = []
  private readonly stack: Frame[] = []
  private readonly resolve: ((path: Path) => unknown) | undefined
  private texts: TextJoiner | undefined

  /** `resolve` gives the value that the reader already has at a path. A run's decoders share `texts`. */
  constructor(resolve?: (path: Path) => unknown, texts?: TextJoiner) {
    this.resolve = resolve
    this.texts = texts
  }

  revive(json: unknown): unknown {
    const { stack } = this
    const value = this.open(json)
    while (stack.length > 0) {
      const frame = stack[stack.length - 1]!
      const { holder, keys } = frame
      if (frame.index >= (keys ?? (holder as unknown[])).length) {
        stack.pop()
        frame.finish?.()
        continue
      }
      const key: Key = keys ? keys[frame.index++]! : frame.index++
      const child = (holder as Fields)[key]
      const revived = this.open(child)
      if (revived !== child) writeField(holder, key, revived)
    }
    return value
  }

  private open(json: unknown): unknown {
    if (!isObject(json)) {
      return typeof json === 'string' && json.length >= SHARED_STRING_LENGTH
        ? this.count(json)
        : json
    }
    if (Array.isArray(json) || !hasOwn(json, TAG)) return this.count(this.descend(json as Fields))

    const { [TAG]: tag, v: payload, name } = json as Fields
    expect(name === undefined || typeof name === 'string', 'a class name to be text')
    switch (tag) {
      case 'undefined':
        return undefined
      case 'number':
        return Number(text(payload))
      case 'bigint':
        return BigInt(text(payload))
      case 'symbol.for':
        return Symbol.for(text(payload))
      case 'redacted':
        return 'id' in json ? redactedValue(text(json.id)) : redacted
      case 'same':
        expect(
          isCount(payload) && payload < this.byOrdinal.length,
          'a reference to an earlier value',
        )
        return this.byOrdinal[payload]
      case 'at': {
        const [value, path] = this.follow(payload)
        this.noteReference(value, path)
        return this.count(value)
      }
      case 'spliced':
        return this.openSpliced(items(payload))
      default:
        return this.count(this.openObject(json as Fields, name))
    }
  }

  private follow(path: unknown): [value: unknown, path: Path] {
    expect(this.resolve && Array.isArray(path) && path.every(isKey), 'a path into the state')
    return [this.resolve(path), path]
  }

  private noteReference(value: unknown, path: Path): void {
    if (isObject(value) && this.references.length < MOST_HELD) this.references.push({ value, path })
  }

  private openSpliced([pathJson, spliceJson, rest]: unknown[]): unknown {
    const [source, path] = this.follow(pathJson)
    const splice = decodeSplice(spliceJson, Infinity)
    if (typeof rest === 'string') return this.count(this.joinText(source, splice, rest))

    const contents = sourceContents(source, splice, kindOfRest(rest))
    const ordinal = this.byOrdinal.length
    // This frame ends after that of the rest, whose children have then been revived.
    if (contents) this.descend([], () => joinChildren(contents, splice, container))
    const container = this.open(rest) as object
    if (!contents) return (this.byOrdinal[ordinal] = labelFor(source))
    for (const [value, step] of keptObjects(contents, splice)) {
      if (this.references.length === MOST_HELD) break
      this.noteReference(value, [...path, step])
    }
    return container
  }

  private joinText(source: unknown, splice: Splice, rest: string): string | Opaque {
    expectNewItems(splice, rest.length)
    if (typeof source !== 'string' || !fitsText(splice, source)) return labelFor(source)
    return (this.texts ??= new TextJoiner()).splice(source, splice, rest)
  }

  private openObject(json: Fields, name: string | undefined): unknown {
    const { [TAG]: tag, v: payload } = json
    switch (tag) {
      case 'object':
        // A field called `constructor` would mislead withClassName, so it gets an empty object.
        return Object.setPrototypeOf(
          this.descend(fields(payload)),
          Object.getPrototypeOf(withClassName({}, name)),
        )
      case 'readable':
        return readableStandIn({
          kind: 'readable',
          name: text(name),
          text: optionalText(json.text),
          id: optionalText(json.id),
          content: this.descend(fields(payload)),
        })
      case 'array':
        return withClassName(this.descend(items(payload)), name)
      case 'sparse': {
        const array: unknown[] = withClassName([], name)
        const source = fields(payload)
        const isSlot = (key: string): boolean => isIndexKey(key) || key === 'length'
        expect(isCount(source.length) && Object.keys(source).every(isSlot), 'indexes and a length')
        this.descend(source, () => Object.assign(array, source))
        return array
      }
      case 'set': {
        const set = withClassName(new Set(), name)
        const members: unknown[] = this.descend(items(payload), () =>
          members.forEach((member) => set.add(member)),
        )
        return set
      }
      case 'map': {
        const map = withClassName(new Map(), name)
        const pairs = this.descend(items(payload), () => {
          for (let at = 0; at < pairs.length; at += 2) map.set(pairs[at], pairs[at + 1])
        })
        return map
      }
      case 'error': {
        const error = builtInError.test(text(name))
          ? new builtIns[name!]!()
          : withClassName(new Error(), name)
        delete (error as Error).stack
        restoreId(error, optionalText(json.id))
        const source = this.descend(fields(payload), () => {
          for (const key in source)
            if (key !== 'name' || source.name !== (error as Error).name)
              defineField(error, key, source[key], !hiddenErrorFields.includes(key))
        })
        return error
      }
      case 'date':
        return withClassName(new Date(payload === null ? NaN : text(payload)), name)
      case 'regexp':
        return withClassName(new RegExp(text(items(payload)[0]), text(items(payload)[1])), name)
      case 'binary':
        return withClassName(
          binaryOf(text(name), fromBase64(text(payload))),
          optionalText(json.subclass),
        )
      default: {
        const type = opaqueTypes.find((known) => known === tag)
        expect(type, `a known tag, not ${typeof tag === 'string' ? tag.slice(0, 40) : typeof tag}`)
        return new Opaque(type, text(payload), optionalText(json.id))
      }
    }
  }

  /** Gives a value the next ordinal. */
  count(value: unknown): unknown {
    this.byOrdinal.push(value)
    return value
  }

  private descend<T extends Fields | unknown[]>(holder: T, finish?: () => void): T {
    this.stack.push({
      holder,
      keys: Array.isArray(holder) ? undefined : Object.keys(holder),
      index: 0,
      finish,
    })
    return holder
  }
}

function kindOfRest(json: unknown): (typeof containerKinds)[number] {
  const tag = Array.isArray(json) ? 'array' : isFields(json) && (json[TAG] ?? 'object')
  const kind = containerKinds.find((known) => known === tag)
  expect(kind, 'a text or a container as the rest of a spliced value')
  return kind
}

function text(payload: unknown): string {
  expect(typeof payload === 'string', 'text in a tagged value')
  return payload
}

function optionalText(payload: unknown): string | undefined {
  return payload === undefined ? undefined : text(payload)
}

function items(payload: unknown): unknown[] {
  expect(Array.isArray(payload), 'a list in a tagged value')
  return payload
}

function fields(payload: unknown): Fields {
  expect(isFields(payload), 'an object in a tagged value')
  return payload
}

/** The value that `encode` wrote. */
export function decode(json: string): unknown {
  return new Decoder().revive(JSON.parse(json))
}

/** The buffer or view of that class over some bytes, which have a buffer to themselves. */
export function binaryOf(name: string, content: Uint8Array<ArrayBuffer>): object {
  const View = name === 'DataView' ? DataView : typedArrayClass(name)
  if (View) return new View(content.buffer)
  if (name !== 'Float16Array') return content.buffer
  // This engine lacks the class, but the numbers can still be shown.
  expect(content.length % 2 === 0, 'two bytes for each number of a Float16Array')
  return withShape({ kind: 'binary', name, content }, content.buffer)
}
