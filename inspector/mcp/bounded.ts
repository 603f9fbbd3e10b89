import { sizeOf } from '../../core/query/sizes.ts'
import { toJson } from '../../core/text/json.ts'
import { namedChildrenOf } from '../../core/text/keys.ts'
import { formatPath, parsePath } from '../../core/text/path.ts'
import { preview } from '../../core/text/preview.ts'
import { isObject } from '../../core/values/fields.ts'
import { shapeOf } from '../../core/values/shape.ts'

// An assistant's context is small. Each answer here is JSON and, if that is not all, a second text
// that says how to get the rest.

const MAX_LENGTH = 16_000
const MAX_FIELD_LENGTH = 2000
const DEFAULT_LIMIT = 200

export interface Paging {
  offset?: number | undefined
  limit?: number | undefined
}

export function boundedList(
  items: unknown[],
  { offset = 0, limit = DEFAULT_LIMIT }: Paging,
): string[] {
  const texts: string[] = []
  let length = 0
  let hasPreviews = false
  for (const item of items.slice(offset, offset + limit)) {
    const fields = Object.entries(item as object).map(([key, value]) => {
      if (sizeOf(value) <= MAX_FIELD_LENGTH) return [key, value]
      hasPreviews = true
      return [`${key}Preview`, preview(value, 200)]
    })
    const text = toJson(Object.fromEntries(fields))
    if ((length += text.length) > MAX_LENGTH && texts.length > 0) break
    texts.push(text)
  }
  const next = offset + texts.length
  return [
    `[${texts.join()}]`,
    ...(next < items.length
      ? [
          `${items.length - next} more of ${items.length}. Call again with offset ${next} for the rest.`,
        ]
      : []),
    ...(hasPreviews
      ? ['Large values are previews. The state tool gives them whole, by path and at.']
      : []),
  ]
}

export function boundedValue(value: unknown, path: string, page: Paging): string[] {
  if (sizeOf(value) <= MAX_LENGTH) return [toJson(value)]
  if (typeof value === 'string') {
    const { offset = 0 } = page
    const end = Math.min(value.length, offset + MAX_LENGTH)
    const rest = end < value.length ? ` Call again with offset ${end} for the rest.` : ''
    return [
      toJson(value.slice(offset, end)),
      `Characters ${offset} to ${end} of ${value.length}.${rest}`,
    ]
  }
  const children = isObject(value) ? namedChildrenOf(shapeOf(value)) : []
  if (children.length === 0)
    return [
      toJson(preview(value, 200)),
      'This is a preview. "retrace state --json" prints all of it.',
    ]
  const start = parsePath(path)
  const outline = children.map(([key, child]) => ({
    path: formatPath([...start, key]),
    get preview() {
      return preview(child, 100)
    },
  }))
  return [
    ...boundedList(outline, page),
    'The value is too large, so this is an outline. Call again with one of these paths for more.',
  ]
}
