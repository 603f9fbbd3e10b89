import { traitsOf } from '../../core/values/classes.ts'
import { readField } from '../../core/values/fields.ts'
import { isImmutableJs, shapeOf } from '../../core/values/shape.ts'
import { replaceWithin } from '../history/replace-within.ts'
import {
  emptyLike,
  fill,
  isCopyable,
  membersOfCopy,
  type ShallowCopy,
  shallowCopy,
} from '../history/shallow-copy.ts'

interface Part {
  /** None for a typed array, which the history copies only if it is small. */
  copy: ShallowCopy | undefined
  members: unknown[]
  isReplaced: true
  target?: object
}

/**
 * A deep copy that a reducer may do anything to, with its classes, cycles and sharing. `wrap` gives
 * what stands for each object and array in it. Private fields are left behind, so a method that
 * needs them throws, where it could have changed the app's own instance.
 */
export function isolate<T>(root: T, wrap = (copy: object): object => copy): T {
  return replaceWithin<Part>(root, {
    open(value) {
      const copy = copyOf(value)
      if (!copy && !isTypedArray(value)) return undefined
      return { copy, members: membersOfCopy(copy), isReplaced: true }
    },
    create(value, part) {
      const { copy } = part
      if (!copy) return typedArraySlice.call(value)
      part.target = emptyLike(value, copy)
      return copy.kind === 'object' || copy.kind === 'array' ? wrap(part.target) : part.target
    },
    complete(made, value, { copy, target }, replace) {
      if (copy && target) fill(target, value, copy, replace)
      return made
    },
  }) as T
}

/** Undefined for what cannot change, and for the host's objects, such as DOM nodes. */
function copyOf(value: object): ShallowCopy | undefined {
  if (isImmutableJs(shapeOf(value)) || isTypedArray(value)) return undefined
  const copy = shallowCopy(value)
  if (copy && isCopyable(value, copy)) return copy
  // The history only describes an instance such as a Moment; a reducer needs one that works.
  const prototype: object | null = Object.getPrototypeOf(value)
  const keys = Object.keys(value)
  const hasState = keys.length > 0 || (!!prototype && traitsOf(prototype).hasPrivateFields)
  const isHosts =
    value instanceof Error || (typeof EventTarget !== 'undefined' && value instanceof EventTarget)
  if (!hasState || isHosts) return undefined
  return { kind: 'object', name: undefined, keys, values: keys.map((key) => readField(value, key)) }
}

/** Unlike a Buffer's own `slice`, it copies. */
const typedArraySlice = Uint8Array.prototype.slice

function isTypedArray(value: object): boolean {
  return ArrayBuffer.isView(value) && !(value instanceof DataView)
}
