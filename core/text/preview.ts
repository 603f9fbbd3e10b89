import { type Fields, readField } from '../values/fields.ts'
import { MISSING } from '../values/path.ts'
import { type Shape, shapeOf } from '../values/shape.ts'
import { isBytes, itemSize, numbersIn } from '../values/typed-array.ts'
import { isIdentifier, printable, quote, truncate } from './escape.ts'
import { formatBytes, formatCount, plural } from './units.ts'

export interface Token {
  kind: 'string' | 'number' | 'keyword' | 'key' | 'name' | 'plain'
  text: string
}

/** Containers below this depth show only what they are. */
const MAX_DEPTH = 2
const MIN_STRING = 12
const MAX_NAME = 40

/** Any value on one line of about `max` characters. */
export function preview(value: unknown, max = 80): string {
  return previewTokens(value, max)
    .map((token) => token.text)
    .join('')
}

export function previewTokens(value: unknown, max = 80): Token[] {
  const line = new Line(max)
  line.value(value, 0)
  return line.tokens
}

/** What a container is: `Array(5)`, `Map(2)`, `Money`; empty for a plain object. */
export function labelOf(shape: Shape): string {
  const name = shape.name && truncate(printable(shape.name), MAX_NAME)
  switch (shape.kind) {
    case 'array':
      return `${name ?? 'Array'}(${formatCount(shape.content.length)})`
    case 'map':
      return `${name ?? 'Map'}(${formatCount(shape.content.size)})`
    case 'set':
      return `${name ?? 'Set'}(${formatCount(shape.content.size)})`
    default:
      return name ?? ''
  }
}

/** As JavaScript writes it; undefined for strings and for whatever has a shape. */
export function scalarText(value: unknown): string | undefined {
  if (typeof value === 'bigint') return `${value}n`
  if (Object.is(value, -0)) return '-0'
  const isScalar = value == null || typeof value === 'number' || typeof value === 'boolean'
  return isScalar ? String(value) : undefined
}

class Line {
  readonly tokens: Token[] = []
  private room: number

  constructor(room: number) {
    this.room = room
  }

  value(value: unknown, depth: number): void {
    const scalar = scalarText(value)
    if (value === MISSING) this.add('plain', '(absent)')
    else if (typeof value === 'string') this.string(value, depth)
    else if (scalar === undefined) this.shape(shapeOf(value as object), depth)
    else this.clipped(value == null || typeof value === 'boolean' ? 'keyword' : 'number', scalar)
  }

  private add(kind: Token['kind'], text: string): void {
    if (text) this.tokens.push({ kind, text })
    this.room -= text.length
  }

  private clipped(kind: Token['kind'], text: string): void {
    const max = Math.max(this.room, MAX_NAME)
    this.add(kind, truncate(printable(text.slice(0, max + 1)), max))
  }

  private string(text: string, depth: number): void {
    const max = Math.max(this.room - 2, MIN_STRING)
    const whole = text.length <= max ? quote(text, '"') : undefined
    if (whole && whole.length <= max + 2) return this.add('string', whole)
    const size = depth === 0 ? ` ${plural(text.length, 'character')}` : ''
    const escaped = quote(text.slice(0, max + 1), '"').slice(1, -1)
    this.add('string', `"${truncate(escaped, Math.max(max - size.length, MIN_STRING))}"`)
    this.add('plain', size)
  }

  private shape(shape: Shape, depth: number): void {
    switch (shape.kind) {
      case 'opaque':
        return this.clipped('name', shape.content.label)
      case 'date': {
        const time = +shape.content
        const text = Number.isNaN(time) ? '(invalid)' : new Date(time).toISOString()
        return this.add('name', `${labelOf(shape) || 'Date'} ${text}`)
      }
      case 'regexp':
        return this.clipped('string', String(shape.content))
      case 'error': {
        const { message } = shape.content
        const text = typeof message === 'string' && message ? `: ${message}` : ''
        return this.clipped('name', shape.name + text)
      }
      case 'readable':
        if (shape.text === undefined) return this.container(shape, depth)
        return this.clipped('name', `${labelOf(shape)} ${shape.text}`)
      case 'binary':
        if (!isBytes(shape.name)) return this.numbers(shape.name, shape.content, depth)
        this.add('name', `${shape.name} ${formatBytes(shape.content.length)}`)
        if (depth > 0 || shape.content.length === 0) return
        return this.list(' <', ' ', '>', shape.content, depth, (byte) =>
          this.add('number', byte.toString(16).padStart(2, '0')),
        )
      default:
        return this.container(shape, depth)
    }
  }

  private numbers(name: string, bytes: Uint8Array, depth: number): void {
    const size = itemSize(name)
    this.add('name', `${name}(${formatCount(bytes.length / size)})`)
    if (depth >= MAX_DEPTH) return
    const first = numbersIn(name, bytes.subarray(0, Math.max(this.room, 1) * size))
    this.list(' [', ', ', ']', Array.from(first), depth, (item) => this.value(item, depth + 1))
  }

  private container(shape: Shape, depth: number): void {
    const child = (value: unknown): void => this.value(value, depth + 1)
    const label = labelOf(shape)
    if (shape.kind === 'object' || shape.kind === 'readable') {
      this.add('name', label && `${label} `)
      const keys = Object.keys(shape.content)
      return this.list('{ ', ', ', ' }', keys, depth, (key) =>
        this.field(shape.content, key, depth),
      )
    }
    const isShortArray = shape.kind === 'array' && !shape.name && shape.content.length <= 3
    if (depth >= MAX_DEPTH) return this.add('name', label)
    if (!isShortArray) this.add('name', `${label} `)
    if (shape.kind === 'set') this.list('{ ', ', ', ' }', shape.content, depth, child)
    else if (shape.kind === 'array') {
      this.list('[', ', ', ']', shape.content.keys(), depth, (index) =>
        index in shape.content
          ? child(readField(shape.content, index))
          : this.add('plain', 'empty'),
      )
    } else if (shape.kind === 'map') {
      this.list('{ ', ', ', ' }', shape.content, depth, ([key, value]) => {
        child(key)
        this.add('plain', ' => ')
        child(value)
      })
    }
  }

  private field(fields: Fields, key: string, depth: number): void {
    const short = truncate(key, MAX_NAME)
    this.add('key', isIdentifier(key) || /^\d+$/.test(key) ? short : quote(short, '"'))
    this.add('plain', ': ')
    this.value(readField(fields, key), depth + 1)
  }

  /** Writes the items that fit, and an ellipsis for the rest. */
  private list<Item>(
    open: string,
    separator: string,
    close: string,
    items: Iterable<Item>,
    depth: number,
    write: (item: Item) => void,
  ): void {
    // Keeps room for the end, so that a nested list cannot use it up.
    const reserved = open.length + separator.length + 1 + close.length
    const start = this.tokens.push({ kind: 'plain', text: open }) - 1
    this.room -= reserved
    let count = 0
    for (const item of items) {
      if (count++ > 0) this.add('plain', separator)
      const { room } = this
      const { length } = this.tokens
      if (depth < MAX_DEPTH && room > 0) write(item)
      if (this.tokens.length > length && this.room >= 0) continue
      this.tokens.length = length
      this.room = room
      this.add('plain', '…')
      break
    }
    this.room += reserved - open.length
    if (count === 0) this.tokens[start]!.text = open.trimEnd()
    this.add('plain', count === 0 ? close.trimStart() : close)
  }
}
