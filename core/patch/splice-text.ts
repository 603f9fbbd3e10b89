// How a long text is made from one that it has most of. What the two share at their start and end is
// kept. Between those, a sample of the new text is looked up in the old one, and the match is widened:
//
//   source  one two three four
//   text    two three four five
//   sample      three
//   match   two three four
//
// The same is then done on either side of the match.

import { NEW, type Splice } from '../values/splice.ts'

/** The engine compares two texts many times faster than a loop does. */
const BLOCKS = [1 << 14, 1 << 7, 1]
const SAMPLE_LENGTH = 128
/** Where in a stretch the samples are taken. The later ones are for an edit that lies in the first. */
const SAMPLE_PLACES = [1 / 2, 1 / 4, 3 / 4]
/** A sample is looked for this far from its place, as a search of all of a long text is slow. */
const REACH = 100_000
/** Each level may double the number of matches. */
const MOST_LEVELS = 5

interface Match {
  from: number
  to: number
  length: number
}

/** Undefined if the text has too little of the source. */
export function spliceOfText(
  source: string,
  text: string,
): { splice: Splice; rest: string } | undefined {
  const at = commonStart(source, text)
  const end = commonEnd(source.slice(at), text.slice(at))
  const old = source.slice(at, source.length - end)
  const middle = text.slice(at, text.length - end)
  const spans: number[] = []
  let rest = ''
  let covered = 0
  for (const { from, to, length } of matchesOf(old, middle, MOST_LEVELS)) {
    if (to > covered) spans.push(NEW, to - covered)
    spans.push(at + from, length)
    rest += middle.slice(covered, to)
    covered = to + length
  }
  rest += middle.slice(covered)
  if (rest.length > (text.length * 3) / 4) return undefined
  return { splice: { at, count: old.length, spans }, rest }
}

/** Stretches that two texts have in the same order. */
function matchesOf(old: string, text: string, levels: number): Match[] {
  const match = levels > 0 ? matchOf(old, text) : undefined
  if (!match) return []
  const oldEnd = match.from + match.length
  const end = match.to + match.length
  const before = matchesOf(old.slice(0, match.from), text.slice(0, match.to), levels - 1)
  const after = matchesOf(old.slice(oldEnd), text.slice(end), levels - 1).map(
    ({ from, to, length }) => ({ from: oldEnd + from, to: end + to, length }),
  )
  return [...before, match, ...after]
}

function matchOf(old: string, text: string): Match | undefined {
  if (text.length < SAMPLE_LENGTH) return undefined
  for (const place of SAMPLE_PLACES) {
    const to = Math.floor((text.length - SAMPLE_LENGTH) * place)
    const shifted = to + old.length - text.length
    const start = Math.max(0, Math.min(to, shifted) - REACH)
    const near = old.slice(start, Math.max(to, shifted) + REACH)
    const from = start + near.indexOf(text.slice(to, to + SAMPLE_LENGTH))
    if (from < start) continue
    const back = commonEnd(old.slice(0, from), text.slice(0, to))
    const forth = commonStart(old.slice(from), text.slice(to))
    return { from: from - back, to: to - back, length: back + forth }
  }
  return undefined
}

function commonStart(a: string, b: string): number {
  return commonLength(a, b, (text, from, to) => text.slice(from, to))
}

function commonEnd(a: string, b: string): number {
  return commonLength(a, b, (text, from, to) => text.slice(text.length - to, text.length - from))
}

function commonLength(
  a: string,
  b: string,
  part: (text: string, from: number, to: number) => string,
): number {
  const most = Math.min(a.length, b.length)
  const agree = (from: number, to: number): boolean => part(a, from, to) === part(b, from, to)
  let length = 0
  for (const block of BLOCKS)
    while (length + block <= most && agree(length, length + block)) length += block
  return length
}
