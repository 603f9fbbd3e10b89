import { type Fields, isObject, writeField } from '../values/fields.ts'
import { messageOf, Opaque } from '../values/opaque.ts'
import { withClassName } from '../values/stand-in.ts'
import { binaryTypes, errorTypes, otherTypes } from './constructors.ts'
import { truncate } from './escape.ts'
import { Reader } from './reader.ts'

const BLANK = /\s+|\/\/.*|\/\*[^]*?\*\//y
const NUMBER = /0x[\da-f_]+|0b[01_]+|0o[0-7_]+|(?:\d[\d_]*\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy
const NAME = /[\p{ID_Start}$_][\p{ID_Continue}$]*/uy
const TEMPLATE = /`[^`\\]*`/y
const MAX_DEPTH = 1000

const keywords = new Map<string, unknown>([
  ['true', true],
  ['false', false],
  ['null', null],
  ['undefined', undefined],
  ['NaN', NaN],
  ['Infinity', Infinity],
])

/**
 * Reads a value as people paste it from code or a console: JSON5, `undefined`, BigInts, and what
 * `toSource` writes for Maps, Sets, Dates and the like. No code is run. Throws a `TextError`.
 *
 * A comment that `isNote` is one of `toSource`'s, and makes its value a stand-in for what it names.
 */
export function parseLiteral(text: string, isNote?: (comment: string) => boolean): unknown {
  const reader = new LiteralReader(text)
  reader.isNote = isNote
  const value = reader.value(0)
  reader.next(';')
  if (!reader.done) reader.expected('the end of the value')
  return value
}

class LiteralReader extends Reader {
  isNote: ((comment: string) => boolean) | undefined
  /** The last note that was passed, and where the blank around it ends. */
  private note: { label: string; end: number } | undefined

  /** Like `take`, past white space and comments. */
  next(token: string | RegExp): string | undefined {
    this.skipBlank()
    const found = this.take(token)
    this.skipBlank()
    return found
  }

  value(depth: number): unknown {
    const className = this.skipBlank()
    const value = this.bareValue(depth)
    const label = value === undefined ? this.skipBlank() : undefined
    if (label !== undefined) return new Opaque('summary', label)
    return className !== undefined && isObject(value) ? withClassName(value, className) : value
  }

  /** Gives the label of the note that ends here, if there is one. */
  private skipBlank(): string | undefined {
    let label: string | undefined
    for (let blank = this.take(BLANK); blank; blank = this.take(BLANK))
      if (blank.startsWith('/*') && this.isNote?.(blank)) label = blank.slice(2, -2).trim()
    if (label !== undefined) this.note = { label, end: this.offset }
    return this.note?.end === this.offset ? this.note.label : undefined
  }

  private bareValue(depth: number): unknown {
    if (depth > MAX_DEPTH) this.fail(`The value is nested more than ${MAX_DEPTH} deep`)
    if (this.next('{')) return this.object(depth + 1)
    if (this.next('[')) return this.items(']', depth + 1)
    if (this.next('(')) {
      const value = this.value(depth + 1)
      return this.next(')') ? value : this.expected('")"')
    }
    return this.quoted() ?? this.number() ?? this.named(depth + 1)
  }

  private quoted(): string | undefined {
    const start = this.offset
    const template = this.take(TEMPLATE)
    if (template?.includes('${')) this.fail('A template cannot hold code', start)
    return template?.slice(1, -1) ?? this.string()
  }

  private number(): number | bigint | undefined {
    const start = this.offset
    const sign = this.take(/[+-]/y)
    const digits = this.take(NUMBER)?.replaceAll('_', '') ?? (sign && this.take(/Infinity|NaN/y))
    if (digits === undefined) return sign ? this.expected('a number') : undefined
    const size = this.take('n') ? this.attempt(start, () => BigInt(digits)) : Number(digits)
    return sign === '-' ? -size : size
  }

  private object(depth: number): Fields {
    const fields: Fields = {}
    while (!this.next('}')) {
      const key = this.key()
      if (!this.next(':')) this.expected('":"')
      writeField(fields, key, this.value(depth))
      if (!this.next(',') && this.text[this.offset] !== '}') this.expected('"," or "}"')
    }
    return fields
  }

  private key(): string {
    const isComputed = this.next('[')
    const key = this.quoted() ?? this.number() ?? (isComputed ? undefined : this.take(NAME))
    if (key === undefined) this.expected(isComputed ? 'a key in quotes' : 'a key or "}"')
    if (isComputed && !this.next(']')) this.expected('"]"')
    return String(key)
  }

  private items(close: string, depth: number): unknown[] {
    const items: unknown[] = []
    while (!this.next(close)) {
      if (this.text[this.offset] === ',') items.length++
      else items.push(this.value(depth))
      if (!this.next(',') && this.text[this.offset] !== close) this.expected(`"," or "${close}"`)
    }
    return items
  }

  private named(depth: number): unknown {
    const start = this.offset
    if (this.take('Symbol.for(')) {
      const [key] = this.items(')', depth)
      return typeof key === 'string' ? Symbol.for(key) : this.fail('Symbol.for takes text', start)
    }
    if (this.take('Object.assign(')) return this.assign(start, depth)
    const name = this.take(NAME) ?? this.expected('a value')
    if (keywords.has(name)) return keywords.get(name)
    if (name === 'new') return this.construct(start, depth)
    return this.fail(
      `Code is not run: put ${truncate(name, 40)} in quotes, or write its value,`,
      start,
    )
  }

  private construct(start: number, depth: number): unknown {
    const name = this.next(NAME) ?? this.expected('a class name')
    const Class = otherTypes.get(name) ?? errorTypes.get(name) ?? binaryTypes.get(name)
    if (!Class)
      this.fail(`Cannot make a ${truncate(name, 40)}: write its fields as an object`, start)
    const args = this.next('(') ? this.items(')', depth) : []
    const value = this.attempt(start, () => new Class(...args))
    // It would point into this parser.
    if (value instanceof Error) delete value.stack
    return ArrayBuffer.isView(value) && this.next('.buffer') ? value.buffer : value
  }

  private assign(start: number, depth: number): object {
    const [target, fields] = this.items(')', depth)
    if (!isObject(target) || !isObject(fields)) this.fail('Object.assign takes two objects', start)
    this.attempt(start, () => {
      for (const [key, value] of Object.entries(fields)) writeField(target, key, value)
    })
    return target
  }

  private attempt<T>(start: number, make: () => T): T {
    try {
      return make()
    } catch (error) {
      return this.fail(messageOf(error), start)
    }
  }
}
