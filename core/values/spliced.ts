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
import { decodeSplice, rearrange, type Splice } from './splice.ts'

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

export function joinText(source: unknown, spliceJson: unknown, rest: string): string {
  const { at, count } = decodeSplice(spliceJson, 0)
  expect(typeof source === 'string' && at + count <= source.length, 'a text to splice')
  return source.slice(0, at) + rest + source.slice(at + count)
}

/**
 * Gives a container that has only the rest all of its children. It lists those that come from the
 * source, each with its step there.
 */
export function joinChildren(
  source: unknown,
  spliceJson: unknown,
  container: object,
): Iterable<[child: unknown, step: Key]> {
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
  return keptChildren(old, splice)
}

function* keptChildren(old: Contents, splice: Splice): Generator<[unknown, Key]> {
  const positions: (number | undefined)[] = old.values.map((_, position) => position)
  rearrange(positions, splice)
  for (const position of positions)
    if (position !== undefined) yield [old.values[position], stepTo(old, position)]
}
