import { namedChildrenOf } from '../../../core/text/keys.ts'
import { isObject } from '../../../core/values/fields.ts'
import type { Key } from '../../../core/values/path.ts'
import { shapeOf } from '../../../core/values/shape.ts'

/** The keys and values inside any value. A primitive has none. */
export function childrenIn(value: unknown): [Key, unknown][] {
  return isObject(value) ? namedChildrenOf(shapeOf(value)) : []
}
