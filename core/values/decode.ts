import { fromBase64 } from './base64.ts'
import { expect, isCount, isFields } from './expect.ts'
import { defineField, type Fields, hasOwn, isIndexKey, isObject, writeField } from './fields.ts'
import { restoreId } from './identity.ts'
import { Opaque, opaqueTypes, redacted, redactedValue } from './opaque.ts'
import { isKey, type Key, type Path } from './path.ts'
import { hiddenErrorFields } from './shape.ts'
import { readableStandIn, withClassName, withShape } from './stand-in.ts'
import { SHARED_STRING_LENGTH, TAG } from './tags.ts'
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

export type Reviver = Pick<Decoder, 'revive' | 'count'>

/**
 * Turns parsed JSON back into values, in place, counting ordinals as the `Encoder` did. Bad
 * input throws an error that says what was expected.
 */
export class Decoder {
  /** The values that it has counted. */
  readonly byOrdinal: unknown[] = []
  private readonly stack: Frame[] = []
  private readonly resolve: ((path: Path) => unknown) | undefined

  /** `resolve` gives the value that the reader already has at a path. */
  constructor(resolve?: (path: Path) => unknown) {
    this.resolve = resolve
  }

  revive(json: unknown): unknown {
    const { stack } = this
    const value = this.open(json)
    for (let frame = stack[0]; frame; frame = stack[stack.length - 1]) {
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
      case 'at':
        expect(
          this.resolve && Array.isArray(payload) && payload.every(isKey),
          'a path into the state',
        )
        return this.count(this.resolve(payload))
      default:
        return this.count(this.openObject(json as Fields, name))
    }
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
