/** A sentence, with a space before it, that offers the word that was probably meant; or nothing. */
export function didYouMean(typed: string, words: string[]): string {
  const bare = (word: string): string => word.replace(/^-+/, '').toLowerCase()
  const wanted = bare(typed)
  let nearest: string | undefined
  // One slip for every three letters or so: more would make any short word a match.
  let most = Math.min(3, Math.round(wanted.length / 3))
  for (const word of words) {
    if (Math.abs(bare(word).length - wanted.length) > most) continue
    const slips = slipsBetween(wanted, bare(word))
    if (slips > most) continue
    nearest = word
    most = slips - 1
  }
  return nearest === undefined ? '' : ` Did you mean ${nearest}?`
}

/** How many letters must be added, dropped, replaced, or swapped with their neighbour. */
function slipsBetween(a: string, b: string): number {
  // rows[i][j] is the answer for the first i letters of `a` and the first j of `b`.
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)]
  for (let i = 1; i <= a.length; i++) {
    const above = rows[i - 1]!
    const row = [i]
    for (let j = 1; j <= b.length; j++) {
      const replaced = above[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1)
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      const swapped = isSwap ? rows[i - 2]![j - 2]! + 1 : Infinity
      row.push(Math.min(above[j]! + 1, row[j - 1]! + 1, replaced, swapped))
    }
    rows.push(row)
  }
  return rows[a.length]![b.length]!
}
