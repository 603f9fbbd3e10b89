import { isSameSurface } from '../../core/values/equal.ts'
import { isObject } from '../../core/values/fields.ts'
import { type Key, listingOf, type Path } from '../../core/values/path.ts'
import { shapeOf } from '../../core/values/shape.ts'
import { MAX_DEPTH } from './copy.ts'

export const MAX_MISMATCHES = 20
const STEPS_PER_YIELD = 1000

/**
 * Finds where the live state is no longer what was recorded. It stops at `===`, so all that is
 * frozen costs nothing. Yields the number of values that it has looked at since the last time.
 */
export function* findMismatches(
  recorded: unknown,
  live: unknown,
  found: Path[],
): Generator<number> {
  /** A shared object that differs is reported at each of its places; the others are walked once. */
  const clean = new Map<object, object>()
  const path: Key[] = []
  const ancestors: object[] = []
  let steps = 0

  const report = (): void => {
    // A getter may answer differently each time, which is no mutation.
    if (!path.some((key, depth) => Object.getOwnPropertyDescriptor(ancestors[depth], key)?.get))
      found.push([...path])
  }

  function* visit(copy: unknown, value: unknown): Generator<number> {
    if (!isObject(copy) || !isObject(value)) return report()
    if (clean.get(copy) === value || ancestors.includes(value) || path.length > MAX_DEPTH) return
    const { length } = found
    const [old, shape] = [shapeOf(copy), shapeOf(value)]
    const [oldKeys, oldChildren] = listingOf(old)
    const [keys, children] = listingOf(shape)
    if ((steps += children.length + 1) > STEPS_PER_YIELD) {
      yield steps
      steps = 0
    }
    const hasSameKeys =
      oldChildren.length === children.length && keys.every((key, at) => key === oldKeys[at])
    if (!hasSameKeys || !isSameSurface(old, shape)) return report()

    ancestors.push(value)
    for (let at = 0; at < children.length && found.length < MAX_MISMATCHES; at++) {
      if (Object.is(oldChildren[at], children[at])) continue
      path.push(keys[at]!)
      yield* visit(oldChildren[at], children[at])
      path.pop()
    }
    ancestors.pop()
    if (found.length === length) clean.set(copy, value)
  }

  try {
    if (!Object.is(recorded, live)) yield* visit(recorded, live)
  } catch {
    // A proxy refused to be read; what was found before it stands.
  }
  yield steps
}
