import { Contents, contentsOf, isSameList } from '../../core/values/contents.ts'
import { isEqual } from '../../core/values/equal.ts'
import { isObject } from '../../core/values/fields.ts'
import { emptyContainer, fillChildren } from '../../core/values/fill.ts'
import { childOf, isKey } from '../../core/values/path.ts'
import { shapeOf } from '../../core/values/shape.ts'

const MAX_DEPTH = 200
/** The outcome of an object for as long as the walk is within it. */
const OPEN = Symbol('open')

/** A value of the app, and what the sanitizer has in its place. */
export interface Sanitized {
  own: unknown
  result: unknown
}

type ChildReader = (key: unknown) => unknown

/**
 * A sanitizer often copies each row at each action, and a new object costs the recording several times
 * as much as a comparison. So where the app's value is the same as last time and the copy is equal,
 * this puts the last copy in its place. It changes no object.
 */
export function reuseCopies(last: Sanitized, now: Sanitized): unknown {
  const outcomes = new Map<object, unknown>()
  let hasGivenUp = false

  function visit(value: unknown, own: unknown, last: Sanitized, depth: number): unknown {
    if (!isObject(value) || value === last.result || value === own) return value
    const known = outcomes.get(value)
    // A cycle would be broken if a part of it were replaced.
    hasGivenUp ||= known === OPEN || depth > MAX_DEPTH
    if (known || hasGivenUp) return known
    outcomes.set(value, OPEN)
    const outcome = reuse(value, own, last, depth)
    outcomes.set(value, outcome)
    return outcome
  }

  function reuse(value: object, own: unknown, last: Sanitized, depth: number): unknown {
    const mayReuse = isObject(own) && own === last.own
    const contents = contentsOf(value)
    if (!contents) return mayReuse && isEqual(last.result, value) ? last.result : value

    const { kind, name, keys } = contents
    const old = isObject(last.result) ? contentsOf(last.result) : undefined
    let readers: ChildReader[] | undefined
    const values = contents.values.map((child, at) => {
      if (!isObject(child) || child === old?.values[at]) return child
      readers ??= [own, last.own, last.result].map(childReader)
      const [ownChild, lastOwn, result] = readers.map((read) => read(keys ? keys[at] : at))
      return visit(child, ownChild, { own: lastOwn, result }, depth + 1)
    })
    const next = new Contents(kind, name, keys, values)
    if (mayReuse && old && holdSame(old, next)) return last.result
    if (name !== undefined || isSameList(values, contents.values)) return value
    const copy = emptyContainer(kind)
    fillChildren(copy, next)
    return copy
  }

  const outcome = visit(now.result, now.own, last, 0)
  return hasGivenUp ? now.result : outcome
}

function childReader(container: unknown): ChildReader {
  const shape = isObject(container) ? shapeOf(container) : undefined
  if (shape?.kind !== 'set') return (key) => shape && isKey(key) && childOf(shape, key)
  const members = [...shape.content]
  return (key) => members[key as number]
}

function holdSame(a: Contents, b: Contents): boolean {
  const isSameClass = a.kind === b.kind && a.name === b.name
  return isSameClass && isSameList(a.keys, b.keys) && isSameList(a.values, b.values)
}
