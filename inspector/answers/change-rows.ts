import type { FlatChange } from '../../core/query/compare.ts'
import { describePath } from '../../core/text/path.ts'
import { preview } from '../../core/text/preview.ts'
import { isAlike } from '../../core/values/equal.ts'
import type { Cell } from './types.ts'

export function changeRow({ op, path, from, before, after }: FlatChange): Cell[] {
  const place = describePath(path)
  switch (op) {
    case 'add':
      return [['+', 'green'], place, [preview(after), 'green']]
    case 'remove':
      return [['-', 'red'], place, [preview(before), 'red']]
    case 'replace':
      return [
        ['~', 'yellow'],
        place,
        isAlike(before, after)
          ? `${preview(after)} was replaced by another`
          : `${preview(before)} → ${preview(after)}`,
      ]
    case 'move':
      return [['>', 'cyan'], place, from ? `moved from ${describePath(from)}` : 'keys reordered']
  }
}
