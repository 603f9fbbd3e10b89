// How a container is made from a source that it has most of. `Spliced` is how that is written.

import type { Contents } from '../values/contents.ts'
import { isObject } from '../values/fields.ts'
import { NEW, rearrange, type Splice } from '../values/splice.ts'
import { align, spansOf } from './align.ts'
import { samplePositions } from './mostly-new.ts'

/** A larger rest is faster to write as a plain tree. */
const MOST_ADDED_SHARE = 1 / 3
/** Matching takes a look at all of the source, and a reference costs as much as this many of those. */
const MOST_TIMES_WIDER = 32

export interface Difference {
  splice: Splice
  /** The positions of the children that the source lacks. */
  added: number[]
  /** The objects that it has from the source. */
  kept: object[]
}

/** Undefined if a container has too little of the source for a splice to be shorter. */
export function spliceFrom(source: Contents, now: Contents): Difference | undefined {
  const { keys, values } = now
  if (!canSplice(source, now)) return undefined
  const isKept = (from: number, at: number): boolean =>
    from !== NEW &&
    Object.is(source.values[from], values[at]) &&
    (!keys || source.keys![from] === keys[at])
  const shift = source.values.length - values.length
  const samples = samplePositions(values.length)
  const found = samples.filter((at) =>
    isObject(values[at])
      ? source.values.includes(values[at])
      : isKept(at, at) || isKept(at + shift, at),
  )
  if (found.length < samples.length / 2) return undefined

  const sources = source.values.map((_, position) => position)
  const { splice } = keys ? align(source.keys!, keys) : align(source.values, values)
  if (splice) rearrange(sources, splice)
  const added: number[] = []
  const kept: object[] = []
  for (let at = 0; at < values.length; at++) {
    const value = values[at]
    if (!isKept(sources[at] ?? NEW, at)) {
      sources[at] = NEW
      added.push(at)
      continue
    }
    if (isObject(value)) kept.push(value)
    if (keys && isObject(keys[at])) kept.push(keys[at] as object)
  }
  const spans = spansOf(sources)
  // A span is shorter than a reference, but longer than a number or a word.
  const isShorter = spans.length <= 2 * kept.length + values.length / 4
  if (!isShorter || added.length > values.length * MOST_ADDED_SHARE) return undefined
  return { splice: { at: 0, count: source.values.length, spans }, added, kept }
}

/** A list or Set can take its items from any container but a list with holes. */
function canSplice(source: Contents, now: Contents): boolean {
  if (source.values.length > now.values.length * MOST_TIMES_WIDER) return false
  const hasHoles = [source, now].some(({ kind, keys }) => kind === 'array' && keys)
  return !hasHoles && (!now.keys || source.kind === now.kind)
}
