import { encode } from '../values/encode.ts'
import { isObject, isSparse, readField } from '../values/fields.ts'
import { MISSING } from '../values/path.ts'
import { hasClass, shapeOf } from '../values/shape.ts'
import { tagged } from '../values/tags.ts'
import { printableLines } from './escape.ts'
import { type Group, listItems, print } from './print.ts'

/**
 * JSON text for scripts and people. Plain JSON stays plain, and a shared object is written at each
 * of its places. Other kinds have the tags of a recording. It is safe to show on a terminal.
 */
export function toJson(value: unknown, { pretty = false } = {}): string {
  const text = print(value, {
    layout: (child) => layout(child, pretty ? ': ' : ':'),
    circular: tagged('summary', 'circular reference'),
    pretty,
  })
  return printableLines(text)
}

function layout(value: unknown, colon: string): string | Group {
  // Zero is left to `encode`, which tells -0 from 0.
  if (typeof value === 'string' || (value !== 0 && Number.isFinite(value)))
    return JSON.stringify(value)
  if (!isObject(value)) return encode(value === MISSING ? undefined : value)
  const shape = shapeOf(value)
  const text = shape.kind === 'readable' ? shape.text : undefined
  const group = (tag: string | undefined, brackets: string, items: Group['items']): Group => {
    const lead = tag ? `${tagged(tag, undefined, shape.name, { text }).slice(0, -1)},"v":` : ''
    return { open: lead + brackets[0], close: brackets[1] + (tag ? '}' : ''), items }
  }
  const fields = (content: object, keys = Object.keys(content)): Group['items'] =>
    keys.map((key) => [JSON.stringify(key) + colon, readField(content, key)])

  switch (shape.kind) {
    case 'object':
      return group(hasClass(shape) ? 'object' : undefined, '{}', fields(shape.content))
    case 'error':
    case 'readable':
      return group(shape.kind, '{}', fields(shape.content))
    case 'array':
      return isSparse(shape.content)
        ? group('sparse', '{}', fields(shape.content, [...Object.keys(shape.content), 'length']))
        : group(shape.name && 'array', '[]', listItems(shape.content))
    case 'set':
      return group('set', '[]', listItems(shape.content))
    case 'map':
      return group('map', '[]', listItems([...shape.content].flat()))
    default:
      return encode(value)
  }
}
