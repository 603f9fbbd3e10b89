import { ByteQueue } from './byte-queue.ts'

export const NEWLINE = 10

/** Takes bytes that are cut anywhere, and gives them out again in whole lines. */
export class WholeLines {
  private readonly partial = new ByteQueue()

  /** The size of the line that has yet to end. */
  get pendingBytes(): number {
    return this.partial.length
  }

  /** The lines that this piece completes, with their newlines; empty if there are none. */
  push(piece: Buffer): Buffer {
    const end = piece.lastIndexOf(NEWLINE) + 1
    let lines = piece.subarray(0, end)
    if (end > 0 && this.partial.length > 0) {
      this.partial.push(lines)
      lines = this.partial.bytes
      this.partial.clear()
    }
    this.partial.push(piece.subarray(end))
    return lines
  }
}
