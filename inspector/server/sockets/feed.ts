import { StringDecoder } from 'node:string_decoder'
import { toFrame } from '../../../core/protocol.ts'
import type { Run } from '../runs/run.ts'

const PIECE_BYTES = 256 * 1024

/**
 * One viewer's progress through one recording. It reads on only when asked, so a viewer that has fallen
 * behind costs an offset and no queue.
 */
export class Feed {
  readonly run: Run
  private offset = 0
  private readonly decoder = new StringDecoder()
  /** Frames that wait for the recording to be sent up to an offset. */
  private readonly waiting: { offset: number; frame: string }[] = []

  constructor(run: Run) {
    this.run = run
  }

  /** Queues a frame behind all that the recording holds now. */
  enqueue(frame: string): void {
    this.waiting.push({ offset: this.run.journal.size, frame })
  }

  /** The frames that were still queued. */
  drain(): string[] {
    return this.waiting.splice(0).map(({ frame }) => frame)
  }

  /** The next frame to send, if there is one. Throws if the recording can no longer be read. */
  next(): string | undefined {
    const { id, journal, removed } = this.run
    if (removed) throw new Error('it was deleted')
    const end = this.waiting[0]?.offset ?? journal.size
    if (this.offset >= end) return this.waiting.shift()?.frame
    const bytes = journal.read(this.offset, Math.min(PIECE_BYTES, end - this.offset))
    this.offset += bytes.length
    return toFrame({ type: 'records', session: id }, this.decoder.write(bytes))
  }
}
