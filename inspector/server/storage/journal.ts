import { fstatSync, mkdirSync, renameSync, statSync, truncateSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { ByteQueue } from './byte-queue.ts'
import { describeDiskError } from './disk-error.ts'
import { lastRecord, readAt, wholeLinesEnd, withFile } from './file-ends.ts'

const RETRY_MS = 1000

/** Someone else deleted or changed the file, so the journal no longer holds what it was given. */
export class JournalLost extends Error {}

/**
 * The whole lines of one recording: first those in its file, then, in memory, those that could not
 * be saved. The file is opened for each call, so an idle journal holds no resources. Writes are
 * synchronous, so whatever was acknowledged outlives the process.
 */
export class Journal {
  /** Why the last write failed, until one succeeds. */
  error: string | undefined
  private readonly path: string | undefined
  private savedBytes = 0
  private readonly unsaved = new ByteQueue()
  private failedAt = 0

  constructor(path: string | undefined, savedBytes = 0) {
    this.path = path
    this.savedBytes = savedBytes
  }

  get size(): number {
    return this.savedBytes + this.unsaved.length
  }

  get unsavedBytes(): number {
    return this.unsaved.length
  }

  /** Takes the file as it is now, short of a torn last line. */
  reread(): void {
    if (this.path && !this.unsavedBytes) this.savedBytes = withFile(this.path, 'r', wholeLinesEnd)
  }

  /** Prepares the file for more lines, and gives its last record's number if it has them all. */
  recover(): number | undefined {
    if (!this.path || this.unsavedBytes) return undefined
    const { sequence, end } = withFile(this.path, 'r', lastRecord)
    this.savedBytes = end
    try {
      if (statSync(this.path).size > end) truncateSync(this.path, end)
    } catch (error) {
      this.fail(error)
    }
    return sequence
  }

  /** Moves a file of whole lines into the place of all that the journal held. */
  takeFile(path: string): void {
    renameSync(path, this.path!)
    this.savedBytes = statSync(this.path!).size
    this.unsaved.clear()
  }

  append(lines: Buffer): void {
    if (!this.unsavedBytes && this.write(lines)) return
    this.unsaved.push(lines)
    if (Date.now() - this.failedAt >= RETRY_MS) this.retry()
  }

  /** Tries again to save what is held in memory. */
  retry(): void {
    if (this.unsavedBytes && this.write(this.unsaved.bytes)) this.unsaved.clear()
  }

  /** Gives at least one byte, and at most `length`. */
  read(offset: number, length: number): Buffer {
    const { path, savedBytes } = this
    const bytes =
      path && offset < savedBytes
        ? withFile(path, 'r', (file) => readAt(file, offset, Math.min(length, savedBytes - offset)))
        : this.unsaved.bytes.subarray(offset - savedBytes, offset - savedBytes + length)
    if (bytes.length === 0) throw new JournalLost('its file was cut short')
    return bytes
  }

  private write(lines: Buffer): boolean {
    if (!this.path) return false
    try {
      if (this.savedBytes === 0) mkdirSync(dirname(this.path), { recursive: true, mode: 0o700 })
      else if (!statSync(this.path, { throwIfNoEntry: false }))
        throw new JournalLost('its file was deleted')
      withFile(this.path, 'a', (file) => this.appendWhole(this.path!, file, lines))
    } catch (error) {
      if (error instanceof JournalLost) throw error
      this.fail(error)
      return false
    }
    this.savedBytes += lines.length
    this.error = undefined
    return true
  }

  private appendWhole(path: string, file: number, lines: Buffer): void {
    const { size } = fstatSync(file)
    // After a failed write, a longer file is our own torn line.
    if (size < this.savedBytes || (size > this.savedBytes && this.error === undefined))
      throw new JournalLost('another program changed its file')
    // By path, as Windows does not truncate through a descriptor that was opened for appending.
    if (size > this.savedBytes) truncateSync(path, this.savedBytes)
    writeFileSync(file, lines)
  }

  private fail(error: unknown): void {
    this.error = describeDiskError(error)
    this.failedAt = Date.now()
  }
}
