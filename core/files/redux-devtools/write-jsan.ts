import { isObject } from '../../values/fields.ts'
import { childrenOf } from '../../values/path.ts'
import { type Shape, shapeOf } from '../../values/shape.ts'
import { numbersIn } from '../../values/typed-array.ts'

export interface JsanOptions {
  /** Whether a repeated object becomes a reference. One that contains itself always does. */
  references: boolean
  /** The most characters to write. */
  limit: number
}

export class TooLongError extends Error {}

/** Each Map or Set is a string within the one around it, which doubles its backslashes. */
const MAX_COLLECTION_DEPTH = 12

type Task = string | { value: unknown; path: string } | { leave: object }

/** Writes a value as the jsan text that Redux DevTools reads. */
export function writeJsan(root: unknown, options: JsanOptions, around: Set<object>[] = []): string {
  const paths = new Map<object, string>()
  const open = new Set<object>()
  const pieces: string[] = []
  let text = ''
  let length = 0
  const tasks: Task[] = [{ value: root, path: '$' }]

  const list = (brackets: string, children: [string | number, unknown][], path: string): string => {
    tasks.push(brackets[1]!)
    for (let index = children.length - 1; index >= 0; index--) {
      const [key, value] = children[index]!
      const label = typeof key === 'string' ? `${JSON.stringify(key)}:` : ''
      if (key === '$jsan') tasks.push(']', { value, path: step(path, key) }, '[')
      else tasks.push({ value, path: step(path, key) })
      tasks.push(index > 0 ? `,${label}` : label)
    }
    return brackets[0]!
  }

  const openContainer = (value: object, shape: Shape, path: string): string => {
    const marker = /^Immutable\.(\w+)$/.exec(shape.name ?? '')?.[1]
    open.add(value)
    tasks.push({ leave: value })
    if (!marker && (shape.kind === 'map' || shape.kind === 'set')) {
      if (around.length >= MAX_COLLECTION_DEPTH) return '"[nested too deep]"'
      const items = writeJsan([...shape.content], options, [...around, open])
      return tag(`${shape.kind === 'map' ? 'm' : 'l'}${items}`)
    }
    paths.set(value, path)
    if (marker) tasks.push(`,"__serializedType__":"Immutable${marker}"}`)
    const dataPath = marker ? `${path}.data` : path
    const opening =
      shape.kind === 'array' || shape.kind === 'set'
        ? list('[]', [...[...shape.content].entries()], dataPath)
        : list('{}', fieldsOf(shape), dataPath)
    return marker ? `{"data":${opening}` : opening
  }

  const write = (value: unknown, path: string): string => {
    if (!isObject(value)) return primitive(value)
    const earlier = (options.references || open.has(value)) && paths.get(value)
    if (earlier) return tag(earlier)
    // No reference can lead out of a Map or Set.
    if (open.has(value) || around.some((outer) => outer.has(value))) return '"[CIRCULAR]"'
    const shape = shapeOf(value)
    return leaf(shape) ?? openContainer(value, shape, path)
  }

  for (let task = tasks.pop(); task !== undefined; task = tasks.pop()) {
    if (typeof task !== 'string' && 'leave' in task) open.delete(task.leave)
    else {
      const piece = typeof task === 'string' ? task : write(task.value, task.path)
      if ((length += piece.length) > options.limit) throw new TooLongError()
      // Millions of tiny strings would take many times the memory of their text.
      if (pieces.push(piece) === 4096) text += pieces.splice(0).join('')
    }
  }
  return text + pieces.join('')
}

function fieldsOf(shape: Shape): [string, unknown][] {
  return childrenOf(shape).map(([key, value]) => [String(key), value])
}

function step(path: string, key: string | number): string {
  return typeof key === 'string' && /^\w+$/.test(key)
    ? `${path}.${key}`
    : `${path}[${JSON.stringify(key)}]`
}

function tag(text: string): string {
  return JSON.stringify({ $jsan: text })
}

/** jsan has no tag for a BigInt, binary data or a summary, so these become text or numbers. */
function leaf(shape: Shape): string | undefined {
  switch (shape.kind) {
    case 'date':
      return tag(`d${+shape.content}`)
    case 'regexp':
      return tag(`r${shape.content.flags},${shape.content.source}`)
    case 'error':
      return tag(`e${typeof shape.content.message === 'string' ? shape.content.message : ''}`)
    case 'binary':
      return `[${Array.from(numbersIn(shape.name, shape.content), primitive).join()}]`
    case 'readable':
      return shape.text === undefined ? undefined : JSON.stringify(`[${shape.name} ${shape.text}]`)
    case 'opaque': {
      const { type, label } = shape.content
      if (type === 'function') return tag(`f${label}() { /* ... */ }`)
      return type === 'symbol' ? tag(`s${label.slice(7, -1)}`) : JSON.stringify(`[${label}]`)
    }
    default:
      return undefined
  }
}

function primitive(value: unknown): string {
  switch (typeof value) {
    case 'undefined':
      return tag('u')
    case 'bigint':
      return `"${value}"`
    case 'number':
      if (Number.isFinite(value)) return Object.is(value, -0) ? '-0' : String(value)
      return tag(Number.isNaN(value) ? 'n' : value > 0 ? 'i' : 'y')
    case 'symbol':
    case 'function': {
      const key = typeof value === 'symbol' ? Symbol.keyFor(value) : undefined
      return key === undefined ? leaf(shapeOf(value))! : tag(`g${key}`)
    }
    default:
      return JSON.stringify(value)
  }
}
