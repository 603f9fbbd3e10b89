import type { FlatChange } from '../../core/query/diff.ts'
import { describePath } from '../../core/text/path.ts'
import { preview } from '../../core/text/preview.ts'
import { formatCount } from '../../core/text/units.ts'
import { isAlike } from '../../core/values/equal.ts'
import type { Cell } from './types.ts'

/** A preview has about this much of a text. */
const SHOWN_START = 50
const CONTEXT = 20

export function changeRow({ op, path, from, before, after }: FlatChange): Cell[] {
  const where = describePath(path)
  switch (op) {
    case 'add':
      return [['+', 'green'], where, [preview(after), 'green']]
    case 'remove':
      return [['-', 'red'], where, [preview(before), 'red']]
    case 'replace':
      return [['~', 'yellow'], where, replacementText(before, after)]
    case 'move':
      return [['>', 'cyan'], where, from ? `moved from ${describePath(from)}` : 'keys reordered']
  }
}

function replacementText(before: unknown, after: unknown): string {
  if (isAlike(before, after)) return `${preview(after)} was replaced by another`
  const whole = `${preview(before)} → ${preview(after)}`
  if (typeof before !== 'string' || typeof after !== 'string') return whole
  let same = 0
  while (before[same] === after[same]) same++
  if (same <= SHOWN_START) return whole
  const around = (text: string): string => {
    const end = same + 2 * CONTEXT
    return preview(`…${text.slice(same - CONTEXT, end)}${end < text.length ? '…' : ''}`, Infinity)
  }
  return `${around(before)} → ${around(after)}, from character ${formatCount(same + 1)}`
}
