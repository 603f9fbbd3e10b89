import { lookUp } from '../text/keys.ts'
import { isEqual } from '../values/equal.ts'
import type { Path } from '../values/path.ts'

/**
 * What "changed" means in every answer: the value at the path is not equal to what it was. New but
 * equal data is no change. The queries over a history get the same result from its patches.
 */
export function changedAt(before: unknown, after: unknown, path: Path): boolean {
  return !isEqual(lookUp(before, path), lookUp(after, path))
}
