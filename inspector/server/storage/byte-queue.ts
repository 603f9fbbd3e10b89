const EMPTY = Buffer.alloc(0)

/** Bytes in one block that doubles as it fills, so a million small appends stay cheap. */
export class ByteQueue {
  length = 0
  private block = EMPTY

  get bytes(): Buffer {
    return this.block.subarray(0, this.length)
  }

  push(bytes: Buffer): void {
    const length = this.length + bytes.length
    if (length > this.block.length) {
      const larger = Buffer.allocUnsafeSlow(Math.max(length, 2 * this.block.length))
      this.bytes.copy(larger)
      this.block = larger
    }
    bytes.copy(this.block, this.length)
    this.length = length
  }

  clear(): void {
    this.block = EMPTY
    this.length = 0
  }
}
