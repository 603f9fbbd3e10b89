import type { ContentsReader } from '../values/contents.ts'
import { Encoder, type EncoderHooks } from '../values/encode.ts'
import type { Fields } from '../values/fields.ts'
import { SizeBound } from './bulk.ts'
import { StateTree } from './state-tree.ts'
import type { TooLargeValues } from './too-large.ts'

export interface Base extends Pick<EncoderHooks, 'asItWas'> {
  state: unknown
  time: number
  selectors?: Fields | undefined
}

interface Parts extends Pick<EncoderHooks, 'redact' | 'trees' | 'onInstance'> {
  tooLarge: TooLargeValues
  read: ContentsReader
  /** Starts the walk that notes the places in the state. */
  index(read: ContentsReader, tree: StateTree | undefined): Iterable<void>
}

/**
 * Writes a base record, about a millisecond's work at a time.
 *
 * No text comes, and no entry may be written, until `indexing` has ended: by then it is known which
 * values are too large. For most states the walk that notes the places shows that none can be. The
 * others are written first.
 */
export function baseRecord(
  base: Base,
  { redact, trees, onInstance, tooLarge, read, index }: Parts,
): { indexing: Iterator<void>; pieces: Generator<string> } {
  const { state, selectors, asItWas } = base
  const tree = trees && new StateTree(trees)
  const hooks: EncoderHooks = {
    redact,
    onInstance,
    asItWas: (value) => tooLarge.standInFor(value) ?? asItWas?.(value) ?? value,
    newOrdinals: tree && (() => tree.newOrdinals()),
  }
  const write = (): Iterable<string> => slicesOf(base, hooks)
  let text = write()
  const bound = new SizeBound()
  const placing = index(bound.counting(read), tree)
  const indexing = (function* () {
    yield* placing
    bound.add(selectors)
    if (bound.bytes > tooLarge.limit)
      text = yield* tooLarge.fitBase(write, state, selectors, asItWas)
  })()
  const pieces = (function* () {
    while (!indexing.next().done) yield ''
    yield* text
  })()
  return { indexing, pieces }
}

function* slicesOf({ state, time, selectors }: Base, hooks: EncoderHooks): Generator<string> {
  yield `"kind":"base","time":${time},`
  if (selectors) {
    yield '"selectors":'
    yield* new Encoder(hooks).slices(selectors)
    yield ','
  }
  yield '"state":'
  yield* new Encoder(hooks).slices(state)
}
