import { parseRecord } from '../../../core/recording/parse.ts'
import { expect } from '../../../core/values/expect.ts'
import { messageOf } from '../../../core/values/opaque.ts'
import { measureJson, SMALL_JSON_BYTES } from '../json-size.ts'
import { ByteQueue } from '../storage/byte-queue.ts'
import { type RecordHead, recordHead } from '../storage/record-head.ts'
import type { Batch } from './session.ts'

const NEWLINE = 10

/** Joins the pieces that an app sends into whole lines, and checks each. */
export class Intake {
  private readonly partial = new ByteQueue()

  /** The size of the line that has yet to end. */
  get pendingBytes(): number {
    return this.partial.length
  }

  /** The lines that this piece completes, if any. They must follow record `sequence`. */
  push(piece: Buffer, sequence: number): Batch | undefined {
    const end = piece.lastIndexOf(NEWLINE) + 1
    let lines = piece.subarray(0, end)
    if (end > 0 && this.partial.length > 0) {
      this.partial.push(lines)
      lines = this.partial.bytes
      this.partial.clear()
    }
    this.partial.push(piece.subarray(end))
    return end > 0 ? checkLines(lines, sequence) : undefined
  }
}

function checkLines(lines: Buffer, after: number): Batch {
  const batch = { lines, sequence: after, lastId: 0 }
  for (let start = 0, end; start < lines.length; start = end + 1) {
    end = lines.indexOf(NEWLINE, start)
    const expected = ++batch.sequence
    try {
      const { n, id } = checkLine(lines.subarray(start, end))
      expect(n === expected, `that number, not ${n}`)
      batch.lastId = Math.max(batch.lastId, id)
    } catch (cause) {
      throw new Error(`record ${expected}: ${messageOf(cause)}`, { cause })
    }
  }
  return batch
}

function checkLine(line: Buffer): RecordHead {
  const head = recordHead(line)
  expect(head, 'a line that starts with its number and kind')
  // Parsing a huge state would stall every other app, and take many times its size in memory.
  if (line.length > SMALL_JSON_BYTES) {
    expect(measureJson(line).balanced, 'JSON whose strings and brackets are closed')
    return head
  }
  const record = parseRecord(line.toString())
  expect(record.n === head.n, 'one number')
  const entries =
    record.kind === 'rewrite' ? record.entries : record.kind === 'entry' ? [record] : [head]
  return { n: head.n, id: entries.reduce((highest, { id }) => Math.max(highest, id), 0) }
}
