import { setImmediate as nextTurn } from 'node:timers/promises'
import { parseRecord } from '../../../core/recording/parse.ts'
import { TRACE_START, type TraceFrame } from '../../../core/recording/traces.ts'
import { MEGABYTE } from '../limits.ts'
import type { Journal } from '../storage/journal.ts'
import { NEWLINE, WholeLines } from '../storage/whole-lines.ts'

const BLOCK_BYTES = 4 * MEGABYTE

/** The traces that a recording holds, by stack. It parses no other line. */
export async function readTraces(journal: Journal): Promise<Map<string, TraceFrame[]>> {
  const traces = new Map<string, TraceFrame[]>()
  const wholeLines = new WholeLines()
  for (let offset = 0; offset < journal.size;) {
    const block = journal.read(offset, BLOCK_BYTES)
    offset += block.length
    const lines = wholeLines.push(block)
    for (let at = lines.indexOf(TRACE_START); at >= 0; at = lines.indexOf(TRACE_START, at + 1)) {
      const startsLine = at === 0 || lines[at - 1] === NEWLINE
      if (startsLine) addTrace(traces, lines.toString('utf8', at, lines.indexOf(NEWLINE, at)))
    }
    await nextTurn()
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
