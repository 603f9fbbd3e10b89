import { closeSync, fstatSync, openSync, readSync } from 'node:fs'
import { parseHeader } from '../../../core/recording/parse.ts'
import type { Header } from '../../../core/recording/records.ts'
import { TRACE_START } from '../../../core/recording/traces.ts'
import { SMALL_JSON_BYTES } from '../json-size.ts'
import { HEAD_BYTES, recordHead } from './record-head.ts'

// All that the server needs to know of a recording stands in its first and last lines.

export const OWNER_ONLY = 0o600
const BLOCK_BYTES = 64 * 1024

export function withFile<T>(path: string, flags: string, use: (file: number) => T): T {
  const file = openSync(path, flags, OWNER_ONLY)
  try {
    return use(file)
  } finally {
    closeSync(file)
  }
}

export function readAt(file: number, offset: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length)
  return buffer.subarray(0, readSync(file, buffer, 0, length, offset))
}

export function readHeader(file: number): Header {
  let start = readAt(file, 0, 4096)
  if (!start.includes('\n')) start = readAt(file, 0, SMALL_JSON_BYTES)
  return parseHeader(start.toString('utf8', 0, start.indexOf('\n')))
}

/** The highest entry id near the end of the file; 0 if there is none. */
export function lastId(file: number): number {
  const end = readAt(file, Math.max(0, fstatSync(file).size - BLOCK_BYTES), BLOCK_BYTES)
  let id = 0
  for (let at = end.indexOf('\n'), next; (next = end.indexOf('\n', at + 1)) >= 0; at = next)
    id = Math.max(id, recordHead(end.subarray(at + 1, next))?.id ?? 0)
  return id
}

/** Where the last whole line ends. What follows was torn. */
export function wholeLinesEnd(file: number, before = fstatSync(file).size): number {
  for (let end = before; end > 0; end -= BLOCK_BYTES) {
    const start = Math.max(0, end - BLOCK_BYTES)
    const newline = readAt(file, start, end - start).lastIndexOf('\n')
    if (newline >= 0) return start + newline + 1
  }
  return 0
}

/**
 * The number of the last whole record, or 0 if there is none, and where the intact lines end. The
 * server's traces have no number, and may follow that record.
 */
export function lastRecord(file: number): { sequence: number; end: number } {
  let tracesEnd: number | undefined
  for (let end = wholeLinesEnd(file); ;) {
    const start = wholeLinesEnd(file, end - 1)
    if (start === 0) return { sequence: 0, end: tracesEnd ?? end }
    const lineStart = readAt(file, start, Math.min(HEAD_BYTES, end - start))
    const head = recordHead(lineStart)
    if (head) return { sequence: head.n, end: tracesEnd ?? end }
    if (lineStart.toString().startsWith(TRACE_START)) tracesEnd ??= end
    end = start
  }
}
