import { isAlike, isEqual } from '../values/equal.ts'
import { fingerprint } from '../values/fingerprint.ts'
import { NEW } from '../values/splice.ts'
import { positionsOf } from './subsequence.ts'

type MapEntry = [key: unknown, value: unknown]

/** Among how many entries with one fingerprint an entry is looked for. */
const MAX_CANDIDATES = 32

/**
 * For each entry of a Map, its old position or `NEW`: that of the very same key, else of an equal
 * entry, else of a key that looks alike. So two keys `{ x: 1 }` are not taken for each other.
 */
export function matchEntries(old: MapEntry[], entries: MapEntry[]): number[] {
  const sources = entries.map(() => NEW)
  const taken = new Set<number>()
  const match = (
    groupOf: (entry: MapEntry) => unknown,
    fits: (a: MapEntry, b: MapEntry) => boolean,
  ): void => {
    const free = [...old.keys()].filter((source) => !taken.has(source))
    const groups = positionsOf(free.map((source) => groupOf(old[source]!)))
    for (const [at, entry] of entries.entries()) {
      const group = (sources[at] === NEW && groups.get(groupOf(entry))) || []
      const found = group.slice(0, MAX_CANDIDATES).findIndex((it) => fits(old[free[it]!]!, entry))
      if (found < 0) continue
      const source = free[group[found]!]!
      group.splice(found, 1)
      sources[at] = source
      taken.add(source)
    }
  }
  match(
    ([key]) => key,
    () => true,
  )
  match(fingerprint, isEqual)
  match(
    ([key]) => fingerprint(key),
    ([a], [b]) => isAlike(a, b),
  )
  return sources
}
