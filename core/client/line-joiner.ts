/** Joins pieces of text into lines. However many pieces a line has, each is looked at once. */
export class LineJoiner {
  private pieces: string[] = []

  /** The lines that this piece completes, without their newlines. */
  push(piece: string): string[] {
    const lines = piece.split('\n')
    const rest = lines.pop()!
    if (lines.length > 0 && this.pieces.length > 0) {
      lines[0] = [...this.pieces, lines[0]].join('')
      this.pieces = []
    }
    if (rest) this.pieces.push(rest)
    return lines
  }
}
