import { isObject } from '../values/fields.ts'
import { type Key, MISSING, type Path } from '../values/path.ts'
import { shapeOf } from '../values/shape.ts'
import { isIdentifier, quote, truncate } from './escape.ts'
import { namedChildrenOf, SCALAR_STEP, stepInto } from './keys.ts'
import { preview } from './preview.ts'
import { Reader } from './reader.ts'

// More than JavaScript allows after a dot, because people type `entities.mug-blue` and `items.0`.
const NAME = /[^\s.[\]"'()]+/y
const NUMBER = /-?\d+(\.\d+)?(e[+-]?\d+)?/y
/** The other scalars, which can be the key of a Map. */
const MAP_KEY = /true|false|null|undefined|NaN|-?Infinity|-?\d+n/y
const SPACE = /\s*/y
const KEYS_NAMED = 8

/** As in JavaScript: `cart.items[2].qty`. The root is the empty text. */
export function formatPath(path: Path): string {
  return path
    .map((key, depth) => {
      if (typeof key === 'number') return `[${key}]`
      if (SCALAR_STEP.test(key)) return key
      return isIdentifier(key) ? (depth > 0 ? '.' : '') + key : `[${quote(key, '"')}]`
    })
    .join('')
}

/** For sentences and labels, where the root needs a name. */
export function describePath(path: Path): string {
  return formatPath(path) || 'the state'
}

export function parsePath(text: string): Path {
  const reader = new Reader(text.trimEnd())
  reader.take(SPACE)
  reader.take(/\.$/y)
  const path = readPath(reader)
  if (!reader.done) reader.expected('"." or "[", as in api.queries["getPost(1)"],')
  return path
}

/** Reads as far as a path goes. */
export function readPath(reader: Reader): Path {
  const first = reader.take(NAME)
  const path: Key[] = first === undefined ? [] : [first]
  for (;;) {
    if (reader.take('.')) path.push(reader.take(NAME) ?? reader.expected('a key'))
    else if (reader.take('[')) path.push(readBracketed(reader))
    else return path
  }
}

function readBracketed(reader: Reader): Key {
  reader.take(SPACE)
  const scalar = reader.take(MAP_KEY)
  const key =
    (scalar && `[${scalar}]`) ??
    reader.string() ??
    reader.take('*') ??
    Number(reader.take(NUMBER) ?? reader.expected('an index or a key in quotes'))
  reader.take(SPACE)
  if (!reader.take(']')) reader.expected('"]"')
  return key
}

export interface Resolved {
  /** The longest start of the path that exists, with each key as the state has it. */
  path: Path
  /** The value at that start. */
  value: unknown
  found: boolean
}

/** Follows a typed path, in which `[5]` and `.5` mean the same. */
export function resolvePath(root: unknown, typed: Path): Resolved {
  const path: Key[] = []
  let value = root
  for (const step of typed) {
    const [key, child] = stepInto(value, step)
    if (child === MISSING) break
    path.push(key)
    value = child
  }
  return { path, value, found: path.length === typed.length }
}

/** Says that a path does not exist, and names the nearest one that does. */
export function missingPathMessage(root: unknown, typed: Path): string {
  const { path, value } = resolvePath(root, typed)
  const shape = isObject(value) ? shapeOf(value) : undefined
  const isKeyed = shape?.kind === 'object' || shape?.kind === 'map'
  const keys = isKeyed ? namedChildrenOf(shape).map(([key]) => key) : []
  const named = keys.slice(0, KEYS_NAMED).map((key) => truncate(formatPath([key]), 40))
  const content =
    keys.length > 0
      ? `has ${named.join(', ')}${keys.length > KEYS_NAMED ? ', …' : ''}`
      : `is ${preview(value)}`
  return `There is no ${formatPath(typed)}. The nearest is ${describePath(path)}, which ${content}`
}
