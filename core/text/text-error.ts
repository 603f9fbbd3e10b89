/** A fault in text that a person typed, with the place where it lies. */
export class TextError extends Error {
  /** Counts from 0; `line` and `column` count from 1. */
  readonly offset: number
  readonly line: number
  readonly column: number

  constructor(problem: string, text: string, offset: number) {
    const lines = text.slice(0, offset).split('\n')
    const column = lines[lines.length - 1]!.length + 1
    super(`${problem} at ${text.includes('\n') ? `line ${lines.length}, ` : ''}column ${column}`)
    this.name = 'TextError'
    this.offset = offset
    this.line = lines.length
    this.column = column
  }
}
