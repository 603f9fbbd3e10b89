import type { Fields } from '../values/fields.ts'
import type { Shape } from '../values/shape.ts'

/** The fields that a URL is made of. Its others repeat these. */
export const URL_PIECES = [
  'protocol',
  'username',
  'password',
  'hostname',
  'port',
  'pathname',
  'search',
  'hash',
] as const
const LABEL = 'URL '
const ENCODED_MARKER = /%E2%80%B9redacted(?:%20\d+)?%E2%80%BA/g

/** A URL is recorded as its text. This gives the fields that it has in JavaScript. */
export function urlParts(shape: Shape): Fields | undefined {
  if (shape.kind !== 'opaque' || !shape.content.label.startsWith(LABEL)) return undefined
  try {
    const url = new URL(shape.content.label.slice(LABEL.length))
    // Of a name that comes several times, the first counts, as for `get`.
    const parts: Fields = { searchParams: Object.fromEntries([...url.searchParams].reverse()) }
    for (const part of [...URL_PIECES, 'href', 'origin', 'host'] as const)
      parts[part] = url[part].replace(ENCODED_MARKER, decodeURIComponent)
    return parts
  } catch {
    return undefined
  }
}
