import { Contents, contentsOf, isSameList } from '../../core/values/contents.ts'
import { isEqual } from '../../core/values/equal.ts'
import { isObject } from '../../core/values/fields.ts'
import { containerWith } from '../../core/values/fill.ts'
import { childReader, isKey, type Key } from '../../core/values/path.ts'
import { shapeOf } from '../../core/values/shape.ts'
import { isSameCopy } from '../history/shallow-copy.ts'

const MAX_DEPTH = 200
/** The outcome of an object for as long as the walk is within it. */
const OPEN = Symbol('open')

/** A value of the app, and what the sanitizer has in its place. */
export interface Sanitized {
  own: unknown
  result: unknown
}

type ChildReader = (key: Key) => unknown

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
    let readers: (ChildReader | undefined)[] | undefined
    const values = contents.values.map((child, at) => {
      if (!isObject(child) || child === old?.values[at]) return child
      readers ??= [own, last.own, last.result].map(readerOf)
      const key = keys ? keys[at] : at
      const [ownChild, lastOwn, result] = isKey(key) ? readers.map((read) => read?.(key)) : []
      return visit(child, ownChild, { own: lastOwn, result }, depth + 1)
    })
    const next = new Contents(kind, name, keys, values)
    const isSame = old?.kind === kind && old.name === name && isSameCopy(old, next)
    if (mayReuse && isSame) return last.result
    return name !== undefined || isSameList(values, contents.values) ? value : containerWith(next)
  }

  const outcome = visit(now.result, now.own, last, 0)
  return hasGivenUp ? now.result : outcome
}

function readerOf(container: unknown): ChildReader | undefined {
  return isObject(container) ? childReader(shapeOf(container)) : undefined
}
