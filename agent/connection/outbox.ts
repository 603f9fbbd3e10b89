import { recordLine } from '../../core/recording/records.ts'
import { now } from '../host.ts'
import { SLICE_MS, type Snapshot } from './snapshot.ts'

/** A record without its number. */
export type Body = string | Snapshot

/** The server answers each frame, so on a slow link short ones are what shows that it is alive. */
const FRAME_LENGTH = 1 << 17

/** Numbers records, and keeps each until the server has stored it or there is no more room. */
export class Outbox {
  /** Records were dropped unsent, so the server must be told the whole history anew. */
  isLost = false
  /** The number of the last base record. */
  baseNumber = 0
  unsentLength = 0
  private bodies: Body[] = []
  /** The number of the record before `bodies[0]`. */
  private offset = 0
  /**
   * How many of `bodies` have been sent, and how many pieces of the next, if that is a snapshot.
   */
  private sent = 0
  private sentPieces = 0
  /** The end of what counts as sent, which did not fit into the last frame. */
  private overflow = ''
  private length = 0
  /** The most that `length` may be: the budget or, while a resync is waiting, that much more. */
  private room: number
  private readonly budget: number

  constructor(budget: number) {
    this.room = this.budget = budget
  }

  get lastNumber(): number {
    return this.isLost ? Infinity : this.offset + this.bodies.length
  }

  get lastSent(): number {
    return this.offset + this.sent
  }

  get hasUnsent(): boolean {
    return this.lastSent < this.lastNumber || this.overflow !== ''
  }

  push(body: Body): void {
    if (this.length > this.room) this.makeRoom()
    if (typeof body !== 'string') this.baseNumber = this.lastNumber + 1
    if (this.isLost) return
    this.bodies.push(body)
    this.length += lengthOf(body)
    this.unsentLength += lengthOf(body)
  }

  /** Forgets the records up to a number. */
  release(number: number): void {
    const released = this.bodies.splice(0, Math.max(0, number - this.offset))
    for (const body of released) this.length -= lengthOf(body)
    this.offset += released.length
    this.sent = Math.max(0, this.sent - released.length)
    if (this.length < this.budget / 2) this.room = this.budget
  }

  /** Goes back to send all that follows record `number`. False if some of that has been dropped. */
  rewind(number: number): boolean {
    if (this.isLost || number < this.offset || number > this.lastNumber) return false
    this.release(number)
    this.interrupt()
    this.sent = 0
    this.unsentLength = this.length
    return true
  }

  /** Replaces all that waits with records that follow the one with that number. */
  refill(number: number, bodies: Body[]): void {
    this.clear()
    this.offset = number
    this.isLost = false
    this.room = Infinity
    for (const body of bodies) this.push(body)
    this.room = this.budget + this.length
  }

  /** The next frame's text. A large snapshot is written as it goes, in short slices of work. */
  take(): string {
    const deadline = now() + SLICE_MS
    let text = this.overflow
    while (this.sent < this.bodies.length && text.length < FRAME_LENGTH) {
      const body = this.bodies[this.sent]!
      const number = this.lastSent + 1
      if (typeof body === 'string') text += recordLine(number, body)
      else {
        if (this.sentPieces === 0) text += `{"n":${number},`
        const piece = body.piece(this.sentPieces++)
        text += piece ?? '}\n'
        // An empty piece is work that the snapshot gets on with by itself.
        if (piece === '' || (piece !== undefined && now() > deadline)) break
        if (piece !== undefined) continue
        this.sentPieces = 0
      }
      this.unsentLength -= lengthOf(body)
      this.sent++
    }
    const splitsPair = text.length > FRAME_LENGTH && text.codePointAt(FRAME_LENGTH - 1)! > 0xffff
    const end = splitsPair ? FRAME_LENGTH + 1 : FRAME_LENGTH
    this.overflow = text.slice(end)
    return text.slice(0, end)
  }

  /** Drops what was sent and, if need be, all the rest; but never in the middle of a snapshot. */
  private makeRoom(): void {
    this.release(this.lastSent)
    if (this.length <= this.room || this.sentPieces > 0) return
    this.clear()
    this.isLost = true
    if (this.baseNumber > this.offset) this.baseNumber = Infinity
  }

  private clear(): void {
    this.bodies = []
    this.sent = this.sentPieces = this.length = this.unsentLength = 0
  }

  /** The socket is gone, and with it any line that was partly sent. */
  interrupt(): void {
    this.sentPieces = 0
    this.overflow = ''
  }
}

function lengthOf(body: Body): number {
  return typeof body === 'string' ? body.length : 0
}
