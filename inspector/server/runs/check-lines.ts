import type { EntryNotes } from '../../../core/history/entry.ts'
import { parseRecord } from '../../../core/recording/parse.ts'
import type { Status } from '../../../core/recording/records.ts'
import { expect } from '../../../core/values/expect.ts'
import { messageOf } from '../../../core/values/opaque.ts'
import { measureJson, SMALL_JSON_BYTES } from '../json-size.ts'
import { type RecordHead, recordHead } from '../storage/record-head.ts'
import { NEWLINE } from '../storage/whole-lines.ts'
import type { Batch } from './run.ts'

/** Enough of an entry's line to hold its notes, which come before its action. */
const NOTES_BYTES = 16_384

export interface CheckedBatch extends Batch {
  /** The stacks of its entries, each with the time at which it was taken. */
  stacks: Map<string, number>
}

interface CheckedLine extends RecordHead {
  entries: EntryNotes[]
  status?: Status
}

/** Checks whole lines that an app has sent. They must follow the record with the number `after`. */
export function checkLines(lines: Buffer, after: number): CheckedBatch {
  const batch: CheckedBatch = { lines, sequence: after, lastId: 0, stacks: new Map() }
  for (let start = 0, end; start < lines.length; start = end + 1) {
    end = lines.indexOf(NEWLINE, start)
    const expected = ++batch.sequence
    try {
      const { n, id, entries, status } = checkLine(lines.subarray(start, end))
      expect(n === expected, `that number, not ${n}`)
      batch.lastId = Math.max(batch.lastId, id)
      if (status) batch.status = status
      for (const { stack, time } of entries) if (stack) batch.stacks.set(stack, time)
    } catch (cause) {
      throw new Error(`record ${expected}: ${messageOf(cause)}`, { cause })
    }
  }
  return batch
}

function checkLine(line: Buffer): CheckedLine {
  const head = recordHead(line)
  expect(head, 'a line that starts with its number and kind')
  // Parsing a huge state would stall every other app, and take many times its size in memory.
  if (line.length > SMALL_JSON_BYTES) {
    expect(measureJson(line).balanced, 'JSON whose strings and brackets are closed')
    return { ...head, entries: notesOf(line) }
  }
  const record = parseRecord(line.toString())
  expect(record.kind !== 'trace', 'a kind of record that an app writes')
  expect(record.n === head.n, 'one number')
  if (record.kind === 'status')
    return { n: head.n, id: record.lastId ?? 0, entries: [], status: record }
  const entries =
    record.kind === 'rewrite' ? record.entries : record.kind === 'entry' ? [record] : []
  const id = entries.reduce((highest, entry) => Math.max(highest, entry.id), head.id)
  return { n: head.n, id, entries }
}

/** The notes of an entry that is too large to parse whole; none for any other record. */
function notesOf(line: Buffer): EntryNotes[] {
  const start = line.toString('utf8', 0, NOTES_BYTES)
  try {
    const record = parseRecord(`${start.slice(0, start.indexOf(',"action":'))},"action":{}}`)
    return record.kind === 'entry' ? [record] : []
  } catch {
    return []
  }
}
