import { type Fields, isSparse, readField } from '../values/fields.ts'
import { MISSING } from '../values/path.ts'
import { NULL_PROTOTYPE, type Shape, shapeOf } from '../values/shape.ts'
import { isBytes, numbersIn } from '../values/typed-array.ts'
import { errorTypes } from './constructors.ts'
import { isIdentifier, printable, quote } from './escape.ts'
import { scalarText } from './preview.ts'
import { type Group, listItems, print, type Syntax } from './print.ts'

/** A longer array with holes is written by its indexes. */
const MAX_HOLES = 1000
const HOLE = Symbol('hole')

/**
 * A JavaScript expression for a value. A class instance becomes its fields, and what no code can
 * rebuild becomes `absent`, each with a comment that says so. `depth` is the indentation of
 * the line on which it will stand. `known` has the expressions of objects that exist already.
 */
export function toSource(
  value: unknown,
  { width = 80, depth = 0, absent = 'undefined', known = new Map<unknown, string>() } = {},
): string {
  const layout = (child: unknown): string | Group => known.get(child) ?? layoutValue(child, absent)
  const circular = `${absent} ${comment('circular reference')}`
  return print(
    value,
    {
      layout,
      oneLine: (group, room) => oneLine(group, room, layout),
      circular,
      pretty: true,
      trailingComma: true,
    },
    width,
    depth,
  )
}

/** Each level uses up room, which bounds the recursion and ends a cycle. */
function oneLine(
  { open, close, items }: Group,
  room: number,
  layout: Syntax['layout'],
): string | undefined {
  const padding = items.length > 0 && open.endsWith('{') ? ' ' : ''
  let text = open + padding
  for (const [index, [prefix, value]] of items.entries()) {
    text += (index > 0 ? ', ' : '') + prefix
    if (text.length > Math.min(room, 400)) return undefined
    const child = layout(value)
    const inner =
      typeof child === 'string' ? child : oneLine(child, Math.min(room, 400) - text.length, layout)
    if (inner === undefined) return undefined
    text += inner
  }
  if (items[items.length - 1]?.[1] === HOLE) text += ','
  text += padding + close
  return text.length <= room ? text : undefined
}

function comment(text: string): string {
  return `/* ${printable(text).replaceAll('*/', '*\\/')} */`
}

function layoutValue(value: unknown, absent: string): string | Group {
  if (value === HOLE) return ''
  if (value === MISSING) return 'undefined'
  if (typeof value === 'string') return quote(value)
  const symbolKey = typeof value === 'symbol' ? Symbol.keyFor(value) : undefined
  if (symbolKey !== undefined) return `Symbol.for(${quote(symbolKey)})`
  return scalarText(value) ?? layoutShape(shapeOf(value as object), absent)
}

function layoutShape(shape: Shape, absent: string): string | Group {
  const note = shape.name && shape.name !== NULL_PROTOTYPE ? `${comment(shape.name)} ` : ''
  switch (shape.kind) {
    case 'object':
      return { open: `${note}{`, close: '}', items: fieldItems(shape.content) }
    case 'readable': {
      const told = comment(shape.text === undefined ? shape.name : `${shape.name} ${shape.text}`)
      return { open: `${told} {`, close: '}', items: fieldItems(shape.content) }
    }
    case 'array':
      return layoutArray(shape.content, note)
    case 'map':
      return { open: `${note}new Map([`, close: '])', items: listItems(shape.content) }
    case 'set':
      return { open: `${note}new Set([`, close: '])', items: listItems(shape.content) }
    case 'date': {
      const time = +shape.content
      return `${note}new Date(${Number.isNaN(time) ? 'NaN' : quote(new Date(time).toISOString())})`
    }
    case 'regexp':
      return `${note}new RegExp(${quote(shape.content.source)}, ${quote(shape.content.flags)})`
    case 'error':
      return layoutError(shape.name, shape.content, note)
    case 'binary':
      return binarySource(shape.name, shape.content)
    case 'opaque':
      return `${absent} ${comment(shape.content.label)}`
  }
}

function fieldItems(fields: object, keys = Object.keys(fields)): Group['items'] {
  return keys.map((key) => {
    const name = isIdentifier(key) || /^(0|[1-9]\d{0,14})$/.test(key) ? key : quote(key)
    // Only as a computed key is `__proto__` a field like any other.
    return [key === '__proto__' ? `['__proto__']: ` : `${name}: `, readField(fields, key)]
  })
}

function layoutArray(array: unknown[], note: string): Group {
  if (array.length > MAX_HOLES && isSparse(array)) {
    const open = `${note}Object.assign(new Array(${array.length}), {`
    return { open, close: '})', items: fieldItems(array) }
  }
  const items = Array.from(array, (item, index) => (index in array ? item : HOLE))
  return { open: `${note}[`, close: ']', items: listItems(items) }
}

function layoutError(className: string, fields: Fields, note: string): string | Group {
  const type = errorTypes.has(className) ? className : 'Error'
  const message = typeof fields.message === 'string' ? quote(fields.message) : ''
  const error = `${type === className ? '' : note}new ${type}(${message})`
  const keys = Object.keys(fields).filter(
    (key) => key !== 'stack' && key !== 'message' && (key !== 'name' || fields.name !== type),
  )
  if (keys.length === 0) return error
  return { open: `Object.assign(${error}, {`, close: '})', items: fieldItems(fields, keys) }
}

function binarySource(name: string, bytes: Uint8Array): string {
  if (name === 'Uint8Array' || !isBytes(name))
    return `new ${name}([${Array.from(numbersIn(name, bytes), scalarText).join(', ')}])`
  const buffer = `new Uint8Array([${bytes.join(', ')}]).buffer`
  return name === 'DataView' ? `new DataView(${buffer})` : buffer
}
