import { isObject, readField } from '../values/fields.ts'
import { rawOf } from '../values/reactive.ts'
import { NEW, type Splice } from '../values/splice.ts'
import { finder } from './finder.ts'
import { type Middle, middleOf } from './middle.ts'
import { slideOf } from './slide.ts'

export interface Alignment {
  splice: Splice | undefined
  /** The items that are not an old item itself, as flat pairs: new position, and old or `NEW`. */
  changed: number[]
}

const LONG_SERIES = 64
const SAMPLES = 4
/** Fewer numbers in a row may be in both lists by chance. */
const RUN = 4

/**
 * Whether a long list has only numbers and gaps, and few from the old one, as a chart's next data.
 * Such a list is shorter to write whole, and much faster.
 */
export function isNewSeries(
  before: readonly unknown[],
  after: readonly unknown[],
  { start, newEnd }: Middle,
): boolean {
  const length = newEnd - start
  if (length < Math.max(LONG_SERIES, after.length / 2)) return false
  const isPoint = (item: unknown): boolean => typeof item === 'number' || item === null
  if (!isPoint(after[start])) return false
  for (let sample = 0; sample < SAMPLES; sample++) {
    const at = start + Math.floor(((sample + 0.5) * length) / SAMPLES)
    if (hasRun(before, after.slice(at, at + RUN))) return false
  }
  return after.every(isPoint)
}

function hasRun(items: readonly unknown[], run: unknown[]): boolean {
  for (let at = items.indexOf(run[0]); at >= 0; at = items.indexOf(run[0], at + 1))
    if (run.every((item, offset) => item === items[at + offset])) return true
  return false
}

export function idOf(item: unknown): unknown {
  return isObject(item) ? readField(rawOf(item), 'id') : undefined
}

export function hasSameId(a: object, b: object): boolean {
  const id = idOf(a)
  return id !== undefined && id === idOf(b)
}

/**
 * Matches the items of two lists in linear time: by identity, then what is left by `id` or by
 * position. No old item is used twice. It runs on each dispatch, and so looks for a short patch and
 * not for the fewest moves, as `matchRows` does for the diff.
 *
 *   before  [a, b, c]
 *   after   [c, a, b2]     b2 has the id of b
 *   gives   a splice to [c, a, b], and the change "position 2 comes from position 1"
 */
export function align(
  before: readonly unknown[],
  after: readonly unknown[],
  isPermutation = false,
  middle: Middle = middleOf(before, after),
): Alignment {
  const { start, oldEnd, newEnd } = middle
  if (start === oldEnd) return insertion(start, newEnd)
  const kept = newEnd < oldEnd ? keptSpans(before, after, middle) : undefined
  if (kept) return { splice: { at: start, count: oldEnd - start, spans: kept }, changed: [] }
  const slid = isPermutation ? undefined : alignSlid(before, after, middle)
  return slid ?? matchItems(before, after, isPermutation, middle)
}

/** Undefined unless the list has slid, and no row that went may be one that came. */
function alignSlid(
  before: readonly unknown[],
  after: readonly unknown[],
  middle: Middle,
): Alignment | undefined {
  const slide = slideOf(before, after, middle)
  if (!slide) return undefined
  const { start, oldEnd, newEnd } = middle
  const { from, to, length } = slide
  const nameOf = (row: unknown): unknown => idOf(row) ?? row
  const gone = before.slice(start, from).concat(before.slice(from + length, oldEnd))
  const goneRows = new Set(gone.filter(isObject).map(nameOf))
  const [first, end] = to > start ? [start, to] : [to + length, newEnd]
  if (after.slice(first, end).some((row) => goneRows.has(nameOf(row)))) return undefined

  const { changed, splice: added } = insertion(first, end)
  const spans =
    to > start ? [...added!.spans, from, length] : [from, length, ...(added?.spans ?? [])]
  return { splice: { at: start, count: oldEnd - start, spans }, changed }
}

function insertion(start: number, end: number): Alignment {
  const changed: number[] = []
  for (let at = start; at < end; at++) changed.push(at, NEW)
  const splice = start < end ? { at: start, count: 0, spans: [NEW, end - start] } : undefined
  return { splice, changed }
}

function matchItems(
  before: readonly unknown[],
  after: readonly unknown[],
  isPermutation: boolean,
  { start, oldEnd, newEnd }: Middle,
): Alignment {
  const sources = new Array<number>(newEnd - start).fill(NEW)
  const used = new Uint8Array(oldEnd - start)
  const isFree = (source: number): boolean => used[source - start] === 0
  const claim = (at: number, source: number): void => {
    sources[at - start] = source
    used[source - start] = 1
  }
  /** The old item after the one that the previous new item came from: the likeliest source. */
  const following = (at: number): number => (at === start ? start : sources[at - start - 1]! + 1)

  // With the same length and few differences, the items were most likely edited where they stand.
  const inPlace = !isPermutation && oldEnd === newEnd && fewDiffer(before, after, start, oldEnd)
  const find = finder(before, start, oldEnd)
  const fits = (source: number, item: unknown): boolean =>
    isFree(source) && Object.is(before[source], item)
  // In a filtered list each item lies a little after the last, and a scan is faster than an index.
  let scanBudget = inPlace ? 0 : oldEnd - start
  const search = (item: unknown, from: number): number => {
    if (scanBudget <= 0 || !isObject(item)) return find(item)
    const ahead = before.indexOf(item, from)
    scanBudget -= (ahead < 0 ? before.length : ahead) - from
    return fits(ahead, item) ? ahead : find(item)
  }
  const changed: number[] = []
  for (let at = start; at < newEnd; at++) {
    const item = after[at]
    let source = inPlace ? at : following(at)
    // An equal number or string elsewhere is a coincidence, unless the list as a whole shifted.
    let isFound = fits(source, item)
    if (!isFound && (!inPlace || isObject(item)))
      isFound = fits((source = search(item, source)), item)
    if (isFound) claim(at, source)
    else changed.push(at, NEW)
  }

  let findById: ((id: unknown) => number) | undefined
  for (let pair = 0; pair < changed.length; pair += 2) {
    const at = changed[pair]!
    const id = idOf(after[at])
    let source = inPlace ? at : following(at)
    if (!isFree(source) || idOf(before[source]) !== id) {
      if (id === undefined) continue
      findById ??= finder(before.slice(start, oldEnd).map(idOf))
      source = findById(id) + start
    }
    if (!isFree(source)) continue
    changed[pair + 1] = source
    claim(at, source)
  }

  const moved = oldEnd !== newEnd || sources.some((source, offset) => source !== start + offset)
  return {
    splice: moved ? { at: start, count: oldEnd - start, spans: spansOf(sources) } : undefined,
    changed,
  }
}

/** The spans of a `Splice` that only removes items, as a filter does. Undefined if there is none. */
function keptSpans(
  before: readonly unknown[],
  after: readonly unknown[],
  { start, oldEnd, newEnd }: Middle,
): number[] | undefined {
  const spans: number[] = []
  let source = start
  for (let at = start; at < newEnd;) {
    source = positionOf(after[at], before, source, oldEnd)
    if (source === oldEnd) return undefined
    const first = source
    do {
      source++
      at++
    } while (at < newEnd && source < oldEnd && Object.is(before[source], after[at]))
    spans.push(first, source - first)
  }
  return spans
}

/** The first position of an item from `start` on, or else `end`. */
function positionOf(item: unknown, items: readonly unknown[], start: number, end: number): number {
  let at = start
  // Where V8 has seen only objects, `!==` compares two addresses. `Object.is` is a call.
  if (isObject(item)) while (at < end && item !== items[at]) at++
  else while (at < end && !Object.is(item, items[at])) at++
  return at
}

function fewDiffer(
  before: readonly unknown[],
  after: readonly unknown[],
  start: number,
  end: number,
): boolean {
  let differing = 0
  for (let at = start; at < end; at++) if (before[at] !== after[at]) differing++
  return differing <= Math.max(1, before.length / 4)
}

/** The spans of a `Splice`, from each item's old position: `[4, 5, NEW]` gives `[4, 2, NEW, 1]`. */
export function spansOf(sources: number[]): number[] {
  const spans: number[] = []
  let expected = NaN
  for (const source of sources) {
    if (source === expected) spans[spans.length - 1]!++
    else spans.push(source, 1)
    expected = source === NEW ? NEW : source + 1
  }
  return spans
}
