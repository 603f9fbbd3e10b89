import { isLibraryAddress, parseStack, type StackFrame } from '../text/stack.ts'

export interface TraceFrame {
  /** The function's name; empty if it has none. */
  name: string
  /** If `mapped`, a source file: `src/cart/CouponForm.tsx`. Otherwise the script that ran. */
  file: string
  /** Counted from 1, like `column`. */
  line: number
  column: number
  /** False if the position is one in compiled code, which must not be shown as a line of source. */
  mapped: boolean
  library: boolean
  /** Why a frame of the app's is not mapped. */
  reason?: string
  /** The lines around `line`, as they were when the code ran. */
  source?: { firstLine: number; lines: string[] }
  /** The file on this machine, if it belongs to the project; `POST /api/open` takes it. */
  path?: string
}

/**
 * The frames of every entry that has this `stack`. The server writes it, between the app's
 * records, so it has no number.
 */
export interface TraceRecord {
  kind: 'trace'
  stack: string
  frames: TraceFrame[]
}

/** How each line that `traceLine` writes begins. */
export const TRACE_START = '{"kind":"trace",'

export function traceLine(stack: string, frames: TraceFrame[]): string {
  return `${JSON.stringify({ kind: 'trace', stack, frames } satisfies TraceRecord)}\n`
}

export function unmappedFrame(frame: StackFrame, reason?: string): TraceFrame {
  const { name, address, line, column } = frame
  const library = isLibraryAddress(address)
  const file = library ? address.replace(/^.*node_modules[\\/]|\?.*/g, '') : address
  return { name, file, line, column, mapped: false, library, ...(!library && { reason }) }
}

/** The frames of a stack that was never mapped. */
export function unmappedFrames(stack: string): TraceFrame[] {
  const reason = 'The recording holds no source for it.'
  return appFramesFirst(parseStack(stack).map((frame) => unmappedFrame(frame, reason)))
}

export function appFramesFirst(frames: TraceFrame[]): TraceFrame[] {
  return [...frames].sort((a, b) => Number(a.library) - Number(b.library))
}

/** A recording's text, in which traces keep their files and line numbers but hold no code. */
export function withoutSource(text: string): string {
  const lines = text.split('\n').map((line) => {
    if (line.startsWith('{"n":') || !line.includes('"trace"')) return line
    const record = JSON.parse(line) as TraceRecord
    if (record.kind !== 'trace') return line
    const frames = record.frames.map((frame) => ({ ...frame, source: undefined, path: undefined }))
    return traceLine(record.stack, frames).trimEnd()
  })
  return lines.join('\n')
}
