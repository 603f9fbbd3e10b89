// A wide container or a long text is often a copy of one in the state, with a small change. It is then
// written as the path to that source, a splice of the source's children, and the rest:
//
//   state    { rows: [a, b, c] }
//   value    [a, x, c]
//   written  at ["rows"]: keep one from 0, take one of the rest, keep one from 2. The rest is [x]

import { type Contents, contentsOf } from './contents.ts'
import { expect } from './expect.ts'
import { isObject } from './fields.ts'
import { clear, fillChildren } from './fill.ts'
import type { Key, Path } from './path.ts'
import { stepTo } from './reference.ts'
import type { Shape } from './shape.ts'
import { decodeSplice, NEW, rearrange, type Splice } from './splice.ts'
import type { TextJoiner } from './text-joiner.ts'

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

export function joinText(
  source: unknown,
  spliceJson: unknown,
  rest: string,
  joiner: TextJoiner,
): string {
  const { at, count } = decodeSplice(spliceJson, 0)
  expect(typeof source === 'string' && at + count <= source.length, 'a text to splice')
  return joiner.splice(source, at, count, rest)
}

/**
 * Gives a container that has only the rest all of its children. It lists the objects that come from the
 * source, each with its step there.
 */
export function joinChildren(
  source: unknown,
  spliceJson: unknown,
  container: object,
): Iterable<[child: object, step: Key]> {
  const rest = contentsOf(container)!
  const splice = decodeSplice(spliceJson, rest.values.length)
  const old = isObject(source) ? contentsOf(source) : undefined
  const isFit = old && (!rest.keys || old.kind === rest.kind)
  expect(isFit && splice.at + splice.count <= old.values.length, 'a container to splice')
  const spliced = (items: unknown[], added: unknown[]): unknown[] => {
    const result = [...items]
    rearrange(result, splice, added)
    return result
  }
  const keys = rest.keys && spliced(old.keys!, rest.keys)
  clear(container)
  fillChildren(container, { ...rest, keys, values: spliced(old.values, rest.values) })
  return keptObjects(old, splice)
}

function* keptObjects(old: Contents, { at, count, spans }: Splice): Generator<[object, Key]> {
  const { length } = old.values
  const stretches = [0, at, ...spans, at + count, length - at - count]
  for (let pair = 0; pair < stretches.length; pair += 2) {
    const start = stretches[pair]!
    const end = start === NEW ? NEW : Math.min(start + stretches[pair + 1]!, length)
    for (let position = start; position < end; position++) {
      const child = old.values[position]
      if (isObject(child)) yield [child, stepTo(old, position)]
    }
  }
}
