import { isEqual } from '../values/equal.ts'
import { isObject } from '../values/fields.ts'
import { fingerprint } from '../values/fingerprint.ts'
import { childOf, isKey, type Key } from '../values/path.ts'
import { isContainer, shapeOf } from '../values/shape.ts'

/** A number for each row of two lists, from 0. The rows that are the same row have the same. */
export interface RowLabels {
  old: number[]
  now: number[]
  /** For each label, what its rows are recognised by. */
  by: ('identity' | 'id' | 'content')[]
}

const NONE = -1
/** How many unequal rows with one fingerprint a row is compared with. */
const MAX_LOOKALIKES = 32
/** The key for -0, which a Map would take for 0. */
const NEGATIVE_ZERO = Symbol('-0')

export function idOf(row: unknown): Key | undefined {
  const shape = isObject(row) ? shapeOf(row) : undefined
  const id = shape && isContainer(shape) ? childOf(shape, 'id') : undefined
  return isKey(id) ? id : undefined
}

/** A row goes by identity if both lists have it, else by its `id` if no list repeats that, else by content. */
export function labelRows(old: unknown[], rows: unknown[]): RowLabels {
  const labels = labelByIdentity(old, rows)
  if (!labels.old.includes(NONE) && !labels.now.includes(NONE)) return labels

  const ids = [old.map(idOf), rows.map(idOf)] as const
  const repeated = new Set(ids.flatMap(repeatedIn))
  const known = { id: new Map<unknown, number>(), content: new Map<unknown, number>() }
  const labelFor = (by: 'id' | 'content', key: unknown): number => {
    let label = known[by].get(key)
    if (label === undefined) known[by].set(key, (label = labels.by.push(by) - 1))
    return label
  }
  const firstEqual = firstEqualFinder()
  const labelOf = (row: unknown, id: Key | undefined): number => {
    if (!isObject(row)) return labelFor('content', Object.is(row, -0) ? NEGATIVE_ZERO : row)
    const isNamed = id !== undefined && !repeated.has(id)
    return isNamed ? labelFor('id', id) : labelFor('content', firstEqual(row))
  }
  return {
    old: labels.old.map((label, at) => (label === NONE ? labelOf(old[at], ids[0][at]) : label)),
    now: labels.now.map((label, at) => (label === NONE ? labelOf(rows[at], ids[1][at]) : label)),
    by: labels.by,
  }
}

/** Any row but an object that both lists have gets `NONE`. */
function labelByIdentity(old: unknown[], rows: unknown[]): RowLabels {
  const firstPositions = new Map<unknown, number>()
  const firsts = old.map((row, at) => {
    if (!isObject(row)) return at
    const first = firstPositions.get(row)
    if (first === undefined) firstPositions.set(row, at)
    return first ?? at
  })
  const by: RowLabels['by'] = []
  const labelAt = old.map(() => NONE)
  const now = rows.map((row) => {
    const first = isObject(row) ? firstPositions.get(row) : undefined
    if (first === undefined) return NONE
    if (labelAt[first] === NONE) labelAt[first] = by.push('identity') - 1
    return labelAt[first]!
  })
  return { old: firsts.map((first) => labelAt[first]!), now, by }
}

function repeatedIn(ids: (Key | undefined)[]): Key[] {
  const seen = new Set<Key>()
  const repeated: Key[] = []
  for (const id of ids) {
    const { size } = seen
    if (id !== undefined && seen.add(id).size === size) repeated.push(id)
  }
  return repeated
}

/** Makes the function that gives the first row it was asked about which equals a row. */
function firstEqualFinder(): (row: object) => object {
  const byFingerprint = new Map<number, object[]>()
  return (row) => {
    const print = fingerprint(row)
    const lookalikes = byFingerprint.get(print) ?? []
    const equal = lookalikes.find((other) => isEqual(other, row))
    if (!equal && lookalikes.length < MAX_LOOKALIKES) byFingerprint.set(print, [...lookalikes, row])
    return equal ?? row
  }
}
