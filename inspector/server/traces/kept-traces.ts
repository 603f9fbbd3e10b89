import { setImmediate as nextTurn } from 'node:timers/promises'
import { parseRecord } from '../../../core/recording/parse.ts'
import { TRACE_START, type TraceFrame } from '../../../core/recording/traces.ts'
import { MEGABYTE } from '../limits.ts'
import type { Journal } from '../storage/journal.ts'

const START = `\n${TRACE_START}`
/** Far more than the longest trace takes. */
const BLOCK_BYTES = 4 * MEGABYTE

/** The traces that a recording holds, by stack. It parses no other line. */
export async function readTraces(journal: Journal): Promise<Map<string, TraceFrame[]>> {
  const traces = new Map<string, TraceFrame[]>()
  let rest: Buffer = Buffer.alloc(0)
  for (let offset = 0; offset < journal.size; await nextTurn()) {
    const block = journal.read(offset, BLOCK_BYTES)
    offset += block.length
    const bytes = Buffer.concat([rest, block])
    const lastBreak = bytes.lastIndexOf('\n')
    for (
      let at = bytes.indexOf(START);
      at >= 0 && at < lastBreak;
      at = bytes.indexOf(START, at + 1)
    )
      addTrace(traces, bytes.toString('utf8', at + 1, bytes.indexOf('\n', at + 1)))
    rest = bytes.subarray(lastBreak < 0 ? bytes.length : lastBreak)
  }
  return traces
}

function addTrace(traces: Map<string, TraceFrame[]>, line: string): void {
  try {
    const record = parseRecord(line)
    if (record.kind === 'trace' && !traces.has(record.stack))
      traces.set(record.stack, record.frames)
  } catch {
    // Whoever reads the whole recording is told of the damaged line.
  }
}
