import { NEW, type Splice } from './splice.ts'

/** Texts that are being edited in turns. */
const MOST_TEXTS = 8
/** Each version of a text costs a node for each of its pieces. */
const MOST_PIECES = 64
const SHORT_PIECE = 256

interface Joined {
  text: string
  pieces: string[]
}

/**
 * Makes the versions of a text that is edited again and again, such that they share their characters.
 * Engines keep `a + b` as a link to the two, and `slice` as a view, but copy all of a linked text once
 * it is read. So each version is made from the pieces of the last, and never from that itself.
 */
export class TextJoiner {
  /** The latest comes first. */
  private recent: Joined[] = []

  /** `rest` fills the splice's new slots, and what is left of it follows the last span. */
  splice(source: string, { at, count, spans }: Splice, rest: string): string {
    const known = this.recent.find(({ text }) => text === source)
    const old = known && known.pieces.length < MOST_PIECES ? known.pieces : [source]
    const parts = [slice(old, 0, at)]
    let used = 0
    for (let span = 0; span < spans.length; span += 2) {
      const start = spans[span]!
      const length = spans[span + 1]!
      if (start === NEW) {
        parts.push([rest.slice(used, used + length)])
        used += length
      } else parts.push(slice(old, start, start + length))
    }
    parts.push([rest.slice(used)], slice(old, at + count, source.length))
    const pieces = withShortOnesJoined(parts.flat())
    const text = pieces.reduce((start, piece) => start + piece, '')
    const others = this.recent.filter((it) => it !== known)
    this.recent = [{ text, pieces }, ...others].slice(0, MOST_TEXTS)
    return text
  }
}

/** Whether the spans lie in order within the stretch that they replace, and that within the text. */
export function fitsText({ at, count, spans }: Splice, text: string): boolean {
  let end = at
  for (let span = 0; span < spans.length; span += 2) {
    if (spans[span] === NEW) continue
    if (spans[span]! < end) return false
    end = spans[span]! + spans[span + 1]!
  }
  return end <= at + count && at + count <= text.length
}

function slice(pieces: string[], from: number, to: number): string[] {
  let start = 0
  return pieces.map((piece) => {
    const part = piece.slice(Math.max(0, from - start), Math.max(0, to - start))
    start += piece.length
    return part
  })
}

function withShortOnesJoined(pieces: string[]): string[] {
  const result: string[] = []
  for (const piece of pieces.filter(Boolean)) {
    const last = result.length - 1
    if (last >= 0 && result[last]!.length + piece.length <= SHORT_PIECE) result[last] += piece
    else result.push(piece)
  }
  return result
}
