import { traitsOf } from '../../core/values/classes.ts'
import { isEqual } from '../../core/values/equal.ts'
import { defineField, isObject } from '../../core/values/fields.ts'
import { givenShape } from '../../core/values/stand-in.ts'
import type { Description, Part } from './description.ts'
import { emptyLike, fill, isCopyable } from './shallow-copy.ts'

/**
 * A working copy of a value as it was described, if that is all in its fields, as with a moment.
 * Undefined for any other.
 */
export function remake(description: Description): object | undefined {
  const { parts } = description
  const copies = new Map(parts.map((part) => [part.value, emptyCopy(part)]))
  const root = copies.get(parts[0]!.value)
  if (!root || parts[0]!.shape.kind !== 'readable') return undefined
  const replace = (child: unknown): unknown => copies.get(child as object) ?? child
  for (const { value, shape, contents } of parts) {
    const copy = copies.get(value)
    if (!copy || !contents) continue
    fill(copy, value, contents, replace)
    if (shape.kind === 'readable') addOmitted(copy, value)
  }
  return isEqual(description.value, root) ? root : undefined
}

/** Undefined for a part that stays the app's own. */
function emptyCopy({ value, shape, contents }: Part): object | undefined {
  if (givenShape(value)) return undefined
  const prototype: object | null = Object.getPrototypeOf(value)
  if (shape.kind === 'date') return Object.setPrototypeOf(new Date(+shape.content), prototype)
  if (shape.kind !== 'readable')
    return contents && isCopyable(value, contents) ? emptyLike(value, contents) : undefined
  const showsAll = shape.text !== undefined && !!prototype && !traitsOf(prototype).hasPrivateFields
  return showsAll ? Object.create(prototype) : undefined
}

/** A readable shape has no `constructor` field, and only a stand-in for a helper such as a locale. */
function addOmitted(copy: object, original: object): void {
  for (const key of Object.keys(original)) {
    const field: unknown = Reflect.get(copy, key)
    if (key === 'constructor' || (isObject(field) && givenShape(field)))
      defineField(copy, key, Reflect.get(original, key))
  }
}
