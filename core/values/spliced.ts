// A wide container or a long text is often a copy of one in the state, with a small change. It is then
// written as the path to that source, a splice of the source's children, and the rest:
//
//   state    { rows: [a, b, c] }
//   value    [a, x, c]
//   written  at ["rows"]: keep one from 0, take one of the rest, keep one from 2. The rest is [x]

import { type Contents, contentsOf } from './contents.ts'
import { isObject } from './fields.ts'
import { clear, fillChildren } from './fill.ts'
import { Opaque, unreadable } from './opaque.ts'
import type { Key, Path } from './path.ts'
import { stepTo } from './reference.ts'
import type { Shape } from './shape.ts'
import { expectNewItems, NEW, rearrange, type Splice } from './splice.ts'

/** A container with fewer children is short enough as it is. */
export const LEAST_SPLICED = 32

export interface Spliced<Rest> {
  path: Path
  splice: Splice
  /** What fills the splice's new slots. */
  rest: Rest
}

/** Finds the source of a value. Undefined if the reader has none. */
export interface Splicer {
  /** `contents` save listing it again. */
  container(value: object, shape: Shape, contents?: Contents): Spliced<Contents> | undefined
  text(value: string): Spliced<string> | undefined
}

/** Undefined unless the splice can make a container of that kind from the source. */
export function sourceContents(
  source: unknown,
  { at, count }: Splice,
  kind: Contents['kind'],
): Contents | undefined {
  const contents = isObject(source) ? contentsOf(source) : undefined
  if (!contents || at + count > contents.values.length) return undefined
  return kind === 'array' || kind === 'set' || kind === contents.kind ? contents : undefined
}

/** Stands for a value that cannot be made from its source. A label stands for all that is made from it. */
export function labelFor(source: unknown): Opaque {
  return source instanceof Opaque ? source : unreadable('the recording lacks what it was made from')
}

/** Gives a container that has only the rest all of its children. */
export function joinChildren(source: Contents, splice: Splice, container: object): void {
  const rest = contentsOf(container)!
  expectNewItems(splice, rest.values.length)
  const spliced = (items: unknown[], added: unknown[]): unknown[] => {
    const result = [...items]
    rearrange(result, splice, added)
    return result
  }
  const keys = rest.keys && spliced(source.keys!, rest.keys)
  clear(container)
  fillChildren(container, { ...rest, keys, values: spliced(source.values, rest.values) })
}

/** The objects that a splice takes from its source, each with its step there. */
export function* keptObjects(
  source: Contents,
  { at, count, spans }: Splice,
): Generator<[object, Key]> {
  const { length } = source.values
  const stretches = [0, at, ...spans, at + count, length - at - count]
  for (let pair = 0; pair < stretches.length; pair += 2) {
    const start = stretches[pair]!
    const end = start === NEW ? NEW : Math.min(start + stretches[pair + 1]!, length)
    for (let position = start; position < end; position++) {
      const child = source.values[position]
      if (isObject(child)) yield [child, stepTo(source, position)]
    }
  }
}
