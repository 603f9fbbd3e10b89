import { type Contents, readFields } from './contents.ts'
import { hasOwn, isSparse } from './fields.ts'
import { keepHiddenClass } from './hidden-classes.ts'
import type { PathLink } from './path.ts'
import type { SecretTest } from './secret-keys.ts'
import type { Shape } from './shape.ts'
import { TAG } from './tags.ts'

const NO_KEYS: string[] = []

/** A container that an `Encoder` is within. */
export class Frame {
  /** Undefined for one that JSON has as it is. */
  readonly tag: string | undefined
  /** `pairs` holds key, value, key, value, as for a Map. */
  readonly layout: 'fields' | 'items' | 'pairs'
  readonly keys: string[]
  readonly values: readonly unknown[]
  readonly outer: Frame | undefined
  readonly depth: number
  opening: string
  closing: string
  /** How many of its values are done. */
  index = 0
  /** Whether its opening and those values have been written. */
  isWritten = false
  /** The container, for as long as `JSON.stringify` would write all of it so far. */
  json: object | undefined = undefined
  // These two are set only where there are secrets.
  link: PathLink | undefined = undefined
  isSecret: SecretTest | undefined = undefined

  constructor(
    tag: Frame['tag'],
    layout: Frame['layout'],
    keys: string[],
    values: unknown[],
    outer: Frame | undefined,
  ) {
    this.tag = tag
    this.layout = layout
    this.keys = keys
    this.values = values
    this.outer = outer
    this.depth = outer ? outer.depth + 1 : 0
    this.opening = layout === 'fields' ? '{' : '['
    this.closing = layout === 'fields' ? '}' : ']'
  }
}

keepHiddenClass(Frame)

/** A shape that is written in one piece. */
export type Whole = Extract<Shape, { kind: 'date' | 'regexp' | 'binary' | 'opaque' }>

export function isWhole(shape: Shape): shape is Whole {
  const { kind } = shape
  return kind === 'date' || kind === 'regexp' || kind === 'binary' || kind === 'opaque'
}

/** `fields` are those of an object, if they have been listed. */
export function frameOf(
  shape: Exclude<Shape, Whole>,
  outer: Frame | undefined,
  fields?: Contents,
): Frame {
  const isNamed = shape.name !== undefined
  switch (shape.kind) {
    case 'object': {
      const tag = isNamed || hasOwn(shape.content, TAG) ? 'object' : undefined
      if (fields) return new Frame(tag, 'fields', fields.keys as string[], fields.values, outer)
      return withFields(tag, shape.content, Object.keys(shape.content), outer)
    }
    case 'error':
    case 'readable':
      return withFields(shape.kind, shape.content, Object.keys(shape.content), outer)
    case 'array': {
      if (!isSparse(shape.content))
        return new Frame(isNamed ? 'array' : undefined, 'items', NO_KEYS, [...shape.content], outer)
      const indexes = Object.keys(shape.content).filter((key) => /^\d+$/.test(key))
      return withFields('sparse', shape.content, [...indexes, 'length'], outer)
    }
    case 'set':
      return new Frame('set', 'items', NO_KEYS, [...shape.content], outer)
    case 'map':
      return new Frame('map', 'pairs', NO_KEYS, pairsOf(shape.content), outer)
  }
}

/** The same frame, with other children. */
export function withChildren({ tag, layout, outer }: Frame, { keys, values }: Contents): Frame {
  if (layout === 'fields') return new Frame(tag, layout, keys as string[], values, outer)
  const children = keys ? values.flatMap((value, at) => [keys[at], value]) : values
  return new Frame(tag, layout, NO_KEYS, children, outer)
}

function pairsOf(map: Map<unknown, unknown>): unknown[] {
  const pairs: unknown[] = []
  for (const pair of map) pairs.push(pair[0], pair[1])
  return pairs
}

function withFields(tag: Frame['tag'], content: object, keys: string[], outer?: Frame): Frame {
  return new Frame(tag, 'fields', keys, readFields(content, keys), outer)
}
