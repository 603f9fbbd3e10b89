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

/**
 * The highest id among the file's last entries; 0 if it has none. It reads back block by block, as
 * any length of traces may follow the last entry, and that may be long itself.
 */
export function lastId(file: number): number {
  let id = 0
  // `end` starts before the last newline, so that a torn line after it is not counted.
  for (let end = wholeLinesEnd(file) - 1; end > 0 && id === 0; end -= BLOCK_BYTES) {
    const start = Math.max(0, end - BLOCK_BYTES)
    const length = end - start
    const block = readAt(file, start, length + HEAD_BYTES)
    for (let at = block.indexOf('\n'); at >= 0 && at < length; at = block.indexOf('\n', at + 1))
      id = Math.max(id, recordHead(block.subarray(at + 1))?.id ?? 0)
  }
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
