import { diff } from 'jsondiffpatch'

export interface TextPiece {
  op: 'same' | 'remove' | 'add'
  text: string
}

const MIN_LENGTH = 12
const MAX_WORDS = 400
/** jsondiffpatch writes an item that moved as `['', newIndex, 3]`. */
const MOVED = 3

/** What changed within a text, word by word. Undefined if the two have too little in common. */
export function textChanges(before: string, after: string): TextPiece[] | undefined {
  if (Math.min(before.length, after.length) < MIN_LENGTH) return undefined
  let start = 0
  let end = 0
  const shortest = Math.min(before.length, after.length)
  while (start < shortest && before[start] === after[start]) start++
  while (end < shortest - start && before.at(-end - 1) === after.at(-end - 1)) end++
  // A change reads better as whole words, unless the text is one long word.
  start -= /[\p{L}\p{N}\p{Cs}]{0,20}$/u.exec(before.slice(Math.max(0, start - 21), start))![0]
    .length
  end -= /^[\p{L}\p{N}\p{Cs}]{0,20}/u.exec(
    before.slice(before.length - end, before.length - end + 21),
  )![0].length

  const pieces: TextPiece[] = []
  const add = (op: TextPiece['op'], text: string): void => {
    const last = pieces.at(-1)
    if (last?.op === op) last.text += text
    else if (text) pieces.push({ op, text })
  }
  add('same', before.slice(0, start))
  const [old, words] = [before, after].map((text) => wordsOf(text.slice(start, text.length - end)))
  // jsondiffpatch lists a word that went under `_oldIndex`, and one that came under its new index.
  const delta = (diff(old, words) ?? {}) as Record<string, unknown[]>
  const moves = Object.entries(delta).filter(([key, item]) => /^_\d/.test(key) && item[2] === MOVED)
  const arrivals = new Set(moves.map(([, item]) => item[1]))
  for (let oldAt = 0, at = 0; oldAt < old!.length || at < words!.length;) {
    if (delta[`_${oldAt}`]) add('remove', old![oldAt++]!)
    else if (delta[at] || arrivals.has(at)) add('add', words![at++]!)
    else {
      add('same', words![at++]!)
      oldAt++
    }
  }
  add('same', before.slice(before.length - end))

  const same = pieces.reduce((sum, { op, text }) => sum + (op === 'same' ? text.length : 0), 0)
  return same * 3 >= shortest ? pieces : undefined
}

function wordsOf(text: string): string[] {
  const words = text.length > MAX_WORDS * 20 ? [text] : text.split(/(\s+)/).filter(Boolean)
  return words.length > MAX_WORDS ? [text] : words
}
