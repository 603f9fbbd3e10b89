import { isFields } from '../values/expect.ts'
import type { Fields } from '../values/fields.ts'
import type { Path } from '../values/path.ts'

export interface CachedQuery {
  /** `getPost(1)` */
  key: string
  status: string
  /** `Post:1`, or `Post` for a tag without an id. */
  tags: string[]
  path: Path
}

const entriesOf = (value: unknown): [string, unknown][] =>
  isFields(value) ? Object.entries(value) : []

/** The queries of every RTK Query slice at the top of a state. */
export function cachedQueries(state: unknown): CachedQuery[] {
  return entriesOf(state).flatMap(([slice, api]) => {
    if (!isFields(api) || !isFields(api.provided) || !isFields(api.config)) return []
    const tags = tagsByQuery(api.provided)
    return entriesOf(api.queries).map(([key, query]) => ({
      key,
      status: isFields(query) ? String(query.status) : 'unknown',
      tags: tags.get(key) ?? [],
      path: [slice, 'queries', key],
    }))
  })
}

function tagsByQuery(provided: Fields): Map<unknown, string[]> {
  const tags = new Map<unknown, string[]>()
  // Redux Toolkit 2.7 moved the tags one level down.
  for (const [type, ids] of entriesOf(isFields(provided.keys) ? provided.tags : provided)) {
    for (const [id, keys] of entriesOf(ids)) {
      const tag = id === '__internal_without_id' ? type : `${type}:${id}`
      for (const key of Array.isArray(keys) ? keys : []) {
        if (!tags.has(key)) tags.set(key, [])
        tags.get(key)!.push(tag)
      }
    }
  }
  return tags
}
