import { styleText } from 'node:util'
import { printableLines } from '../../../core/text/escape.ts'
import { toJson } from '../../../core/text/json.ts'
import type { Answer, Cell } from '../../answers/types.ts'
import { printNote } from '../../sources/note.ts'
import { isTerminal, stdout } from '../../sources/stdout.ts'

const hasColor = isTerminal && !process.env.NO_COLOR && process.env.TERM !== 'dumb'

const MAX_ALIGNED_WIDTH = 48

const textOf = (cell: Cell): string => printableLines(typeof cell === 'string' ? cell : cell[0])

/** Aligned and coloured on a terminal; in a pipe, with tabs between the cells. */
export function printRows(rows: Cell[][]): void {
  const widths: number[] = []
  for (const row of rows) {
    row.forEach((cell, column) => {
      widths[column] = Math.min(
        MAX_ALIGNED_WIDTH,
        Math.max(widths[column] ?? 0, textOf(cell).length),
      )
    })
  }
  const line = (row: Cell[]): string =>
    row
      .map((cell, column) => {
        const text = textOf(cell)
        const padding = isTerminal ? ' '.repeat(Math.max(0, widths[column]! - text.length)) : ''
        if (!hasColor || !text || typeof cell === 'string') return text + padding
        // Node would ask `process.stdout`, which is not always where answers go.
        return styleText(cell[1], text, { validateStream: false }) + padding
      })
      .join(isTerminal ? '  ' : '\t')
      .trimEnd()
  stdout.write(rows.map((row) => `${line(row)}\n`).join(''))
}

export function printAnswer({ json, rows, notes = [] }: Answer, asJson: boolean | undefined): void {
  if (asJson) stdout.write(`${toJson(json, { pretty: isTerminal })}\n`)
  else printRows(rows())
  for (const note of notes) printNote(note)
}
