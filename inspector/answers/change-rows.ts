import type { FlatChange } from '../../core/query/diff.ts'
import { describePath } from '../../core/text/path.ts'
import { preview } from '../../core/text/preview.ts'
import { isAlike } from '../../core/values/equal.ts'
import type { Cell } from './types.ts'

export function changeRow({ op, path, from, before, after }: FlatChange): Cell[] {
  const where = describePath(path)
  switch (op) {
    case 'add':
      return [['+', 'green'], where, [preview(after), 'green']]
    case 'remove':
      return [['-', 'red'], where, [preview(before), 'red']]
    case 'replace':
      return [
        ['~', 'yellow'],
        where,
        isAlike(before, after)
          ? `${preview(after)} was replaced by another`
          : `${preview(before)} → ${preview(after)}`,
      ]
    case 'move':
      return [['>', 'cyan'], where, from ? `moved from ${describePath(from)}` : 'keys reordered']
  }
}
