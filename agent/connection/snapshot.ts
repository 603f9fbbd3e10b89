import { now, soon } from '../host.ts'

/** The longest that the agent works at a stretch, where it has the choice. */
export const SLICE_MS = 10

/** A base record that is written in short slices, so that a large state does not block the app. */
export class Snapshot {
  private readonly pieces: string[] = []
  private rest: Iterator<string> | undefined

  constructor(slices: Iterator<string>) {
    this.rest = slices
    this.advance()
  }

  /** Undefined past the end. */
  piece(index: number): string | undefined {
    while (this.rest && index >= this.pieces.length) {
      const next = this.rest.next()
      if (next.done) this.rest = undefined
      else this.pieces.push(next.value)
    }
    return this.pieces[index]
  }

  /** Works on until the text begins, by when the values that are too large have been marked. */
  begin(): void {
    for (let index = 0; this.piece(index) === ''; index++);
  }

  toString(): string {
    this.piece(Infinity)
    return this.pieces.join('')
  }

  private advance(): void {
    const deadline = now() + SLICE_MS
    while (this.rest && now() < deadline) this.piece(this.pieces.length)
    if (this.rest) soon(() => this.advance())
  }
}
