import { LineReader, type Recording } from '../recording/recording.ts'
import { messageOf } from '../values/opaque.ts'
import { isCutShort, scanJson, skipSpace, syntaxError } from './json-syntax.ts'
import { lineAt } from './text.ts'

export interface OpenedFile {
  recording: Recording
  /** The recording as clean `.retrace` text: one record on each line. */
  text: string
}

/** Hears how much of a file has been read, from 0 to 1. It may be called very often. */
export type OnFraction = (fraction: number) => void

/** Whether the text starts with a Retrace header, perhaps as the first item of a JSON list. */
export function isRetraceFile(text: string): boolean {
  const start = firstRecordAt(text)
  const head = text.slice(start, start + 200_000)
  if (/^\{\s*"retrace"\s*:\s*\d+\s*,\s*"(n|session)"/.test(head)) return true
  const { end, expected } = scanJson(head, 0)
  if (expected || head[0] !== '{') return false
  const header = JSON.parse(head.slice(0, end)) as Record<string, unknown>
  const isAlone = skipSpace(text, start + end) === text.length
  return typeof header.retrace === 'number' && ('session' in header || !isAlone)
}

/**
 * Reads a recording however it is laid out: a record on each line, pretty-printed, or gathered in
 * one JSON list. A torn last record costs that record alone.
 */
export function readRetraceFile(text: string, onProgress: OnFraction): OpenedFile {
  const lines: string[] = []
  const reader = new LineReader()
  /** False if the text is no JSON; then nothing of it was taken. */
  const take = (line: string, at: number): boolean => {
    try {
      reader.read(line)
    } catch (error) {
      const { recording } = reader
      const { end, expected } = scanJson(line, 0)
      if (expected || end < line.length) return false
      if (recording) checkKeyOrder([...lines, line])
      const cause =
        recording && isRetraceFile(line)
          ? 'a second recording starts here. Keep each in a file of its own'
          : messageOf(error)
      throw new Error(`line ${lineAt(text, at)}: ${cause}`, { cause: error })
    }
    lines.push(line)
    return true
  }

  const isList = text[skipSpace(text, 0)] === '['
  for (let at = firstRecordAt(text); at < text.length; at = skipSpace(text, at)) {
    onProgress(at / text.length)
    if (isList && /[,\]]/.test(text[at]!)) {
      at++
      continue
    }
    let end = text.indexOf('\n', at)
    if (end < 0) end = text.length
    if (!isList && text[end - 1] !== '{' && take(text.slice(at, end).trimEnd(), at)) {
      at = end
      continue
    }

    const scan = scanJson(text, at)
    const isLastLine = !isList && skipSpace(text, end) === text.length
    const runsIntoNext = scan.end > end && text.startsWith('{"n":', skipSpace(text, end))
    if (scan.expected && runsIntoNext)
      throw new Error(`line ${lineAt(text, at)}: the record is cut short`)
    if (scan.expected && reader.recording && (isLastLine || isCutShort(text, scan))) {
      reader.recording.torn = true
      break
    }
    if (scan.expected) throw syntaxError(text, scan)
    take(text.slice(at, scan.end).replace(/\n\s*/g, ''), at)
    at = scan.end
  }
  checkKeyOrder(lines)
  return { recording: reader.recording!, text: `${lines.join('\n')}\n` }
}

function firstRecordAt(text: string): number {
  const start = skipSpace(text, 0)
  return text[start] === '[' ? skipSpace(text, start + 1) : start
}

/** References count the objects in the order of the text, so after sorting they name others. */
function checkKeyOrder(lines: string[]): void {
  if (/^\{\s*"retrace"/.test(lines[0]!)) return
  if (lines.some((line) => /"\$r"\s*:\s*"same"/.test(line)))
    throw new Error(
      'line 1: the keys of this recording were put in another order, which changes what it means. Use the original file',
    )
}
