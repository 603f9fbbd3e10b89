// Making a container from its contents.

import type { Contents } from './contents.ts'
import { defineField, writeField } from './fields.ts'
import type { Key } from './path.ts'

export type Replace = (child: unknown) => unknown

export function emptyContainer(kind: Contents['kind']): object {
  return { object: {}, array: [], map: new Map(), set: new Set() }[kind]
}

/** A container of no class. */
export function containerWith(contents: Contents): object {
  const container = emptyContainer(contents.kind)
  fillChildren(container, contents)
  return container
}

export function clear(container: object): void {
  if (container instanceof Map || container instanceof Set) container.clear()
  else if (Array.isArray(container)) container.length = 0
  else for (const key of Object.keys(container)) Reflect.deleteProperty(container, key)
}

/** Gives an empty container these children. */
export function fillChildren(
  target: object,
  { kind, keys, values }: Contents,
  replace: Replace = (child) => child,
): void {
  // An assignment is several times faster, but would run a setter of the class.
  const setField = Object.getPrototypeOf(target) === Object.prototype ? writeField : defineField
  for (let at = 0; at < values.length; at++) {
    const child = values[at]
    const key = keys ? keys[at] : at
    if (kind === 'map') Map.prototype.set.call(target, replace(key), replace(child))
    else if (kind === 'set') Set.prototype.add.call(target, replace(child))
    else if (kind === 'array') writeField(target, key as Key, replace(child))
    else setField(target, key as string, replace(child))
  }
}
