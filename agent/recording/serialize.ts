import { contentsOf } from '../../core/values/contents.ts'
import { isEqual, isSameSurface } from '../../core/values/equal.ts'
import { type Fields, isObject, writeField } from '../../core/values/fields.ts'
import { maySubscribe } from '../../core/values/instance.ts'
import { summary } from '../../core/values/opaque.ts'
import { listingOf } from '../../core/values/path.ts'
import { cellOf, rawOf } from '../../core/values/reactive.ts'
import {
  hasClass,
  isFromImmutableJs,
  isImmutableJs,
  NULL_PROTOTYPE,
  type Shape,
  shapeOf,
} from '../../core/values/shape.ts'
import { withShape } from '../../core/values/stand-in.ts'
import { isSameCopy, isUnchangeable } from '../history/shallow-copy.ts'

/** As in `JSON.stringify`. The last argument is Redux DevTools' own hook, which here keeps all. */
export type JsonHook = (
  this: unknown,
  key: string,
  value: unknown,
  builtIn: (key: string, value: unknown) => unknown,
) => unknown

/** Whether what became of an object is still right. If not, the object may have been mutated since. */
export type IsCurrent = (result: object, original: object) => boolean

const keep = (_: string, value: unknown): unknown => value

/**
 * Applies `serialize.replacer` from the top down. It remembers what became of each object, so a
 * state costs only the containers that changed.
 */
export class Replacer {
  private copies = new WeakMap<object, unknown>()
  /** The objects that the hook made, so that it need not convert a whole branch again. */
  private made = new WeakMap<object, [key: string, result: unknown]>()
  /** Undefined while all that is remembered counts as right. `walked` are copied in this walk. */
  private check: { isCurrent: IsCurrent; walked: Set<object> } | undefined
  /** The objects whose JSON is being walked, which may lead back to them. */
  private readonly asked = new Set<object>()
  private readonly hook: JsonHook

  constructor(hook: JsonHook) {
    this.hook = hook
  }

  replace(value: unknown, isCurrent: IsCurrent | undefined): unknown {
    this.check = isCurrent && { isCurrent, walked: new Set() }
    try {
      return this.child({ '': value }, '', value)
    } catch (error) {
      // Some of the copies are half made.
      this.copies = new WeakMap()
      this.made = new WeakMap()
      throw error
    } finally {
      this.check = undefined
      this.asked.clear()
    }
  }

  private isCurrent(result: unknown, original: object): boolean {
    return !this.check || (isObject(result) && this.check.isCurrent(result, original))
  }

  private child(holder: object, key: string, value: unknown): unknown {
    const earlier = isObject(value) && this.made.get(value)
    if (earlier && earlier[0] === key && this.isCurrent(earlier[1], value)) return earlier[1]
    const replaced = this.hook.call(holder, key, value, keep)
    if (!isObject(replaced)) return replaced
    const json = this.replacedJson(holder, key, replaced)
    const result = json ? json.result : this.copy(replaced)
    if ((json || replaced !== value) && isObject(value)) this.made.set(value, [key, result])
    return result
  }

  /**
   * A hook that was written for `JSON.stringify` expects what `toJSON` gives. If it changes that,
   * the outcome stands for the object, whose fields may hold what it took out.
   */
  private replacedJson(
    holder: object,
    key: string,
    value: object,
  ): { result: unknown } | undefined {
    if (this.asked.has(value)) return undefined
    if (!hasOwnJson(value)) return undefined
    // Its fields may hold what the hook would have taken out of the JSON.
    if (maySubscribe(rawOf(value)))
      return { result: withShape(summary(shapeOf(value).name ?? 'Object', value)) }
    const json = jsonOf(value, key)
    if (json === value) return undefined
    this.asked.add(value)
    const replaced = this.hook.call(holder, key, json, keep)
    const result = isObject(replaced) ? this.copy(replaced) : replaced
    this.asked.delete(value)
    if (isEqual(json, result)) return undefined
    const { name } = shapeOf(value)
    const shape = isObject(result) ? shapeOf(result) : undefined
    const isNamed = hasClass({ name }) && shape?.kind === 'object'
    return { result: isNamed ? withShape({ ...shape, name }) : result }
  }

  private copy(value: object): unknown {
    const earlier = this.copies.get(value)
    const walked = this.check?.walked
    // What is passed on as it is cannot change, or has no children.
    if (earlier === value) return value
    if (earlier && (walked?.has(value) || this.isCurrent(earlier, value))) return earlier
    walked?.add(value)
    const shape = shapeOf(value)
    const result = mapChildren(value, shape, this.copies, (key, child) =>
      this.child(value, key, child),
    )
    // What the app can still write to must not be passed on: a secret put there would skip the hook.
    if (!result.isChanged && (isUnchangeable(value) || isImmutableJs(shape)))
      this.copies.set(value, value)
    // Readers may have the earlier copy, and an action that holds it then only refers to that.
    else if (isObject(earlier) && holdsSame(earlier, result.copy)) this.copies.set(value, earlier)
    return this.copies.get(value)
  }
}

function holdsSame(one: object, other: object): boolean {
  const [a, b] = [shapeOf(one), shapeOf(other)]
  if (!isSameSurface(a, b)) return false
  // The content of an Error or the like has its children, and is a plain object.
  const [old, now] = [a, b].map(({ content }) => contentsOf(content as object))
  return !!old && !!now && isSameCopy(old, now)
}

/** Whether `toJSON` may tell something new. Of collections, buffers and signals it does not. */
function hasOwnJson(value: object): boolean {
  try {
    const raw = rawOf(value) as Fields
    if (typeof raw.toJSON !== 'function' || cellOf(raw) || isFromImmutableJs(raw)) return false
    return shapeOf(value).kind !== 'binary'
  } catch {
    return false
  }
}

/** What `toJSON` gives, or the value itself if that throws. */
function jsonOf(value: object, key: string): unknown {
  try {
    return (rawOf(value) as { toJSON(key: string): unknown }).toJSON(key)
  } catch {
    return value
  }
}

/** Applies `serialize.reviver` from the bottom up. What states share, the revived ones share. */
export class Reviver {
  private readonly copies = new WeakMap<object, unknown>()
  private readonly revived = new WeakMap<object, unknown>()
  private readonly hook: JsonHook

  constructor(hook: JsonHook) {
    this.hook = hook
  }

  revive(value: unknown, holder: object = { '': value }, key = ''): unknown {
    if (!isObject(value)) return this.hook.call(holder, key, value, keep)
    if (this.revived.has(value)) return this.revived.get(value)
    // The value is being copied further up: a cycle.
    if (this.copies.has(value)) return this.copies.get(value)
    try {
      const { copy, isChanged } = mapChildren(value, shapeOf(value), this.copies, (key, child) =>
        this.revive(child, value, key),
      )
      this.revived.set(value, this.hook.call(holder, key, isChanged ? copy : value, keep))
      return this.revived.get(value)
    } finally {
      this.copies.delete(value)
    }
  }
}

/** A value like the given one with other children. `copies` has it from the start, for cycles. */
function mapChildren(
  value: object,
  shape: Shape,
  copies: WeakMap<object, unknown>,
  map: (key: string, child: unknown) => unknown,
): { copy: object; isChanged: boolean } {
  const content = emptyContent(shape)
  const copy = content ? dressed(content, shape, value) : value
  copies.set(value, copy)
  const [keys, children] = listingOf(shape)
  const mapKeys = shape.kind === 'map' ? [...shape.content.keys()] : []
  let isChanged = false
  keys.forEach((key, index) => {
    const child = map(String(key), children[index])
    isChanged ||= !Object.is(child, children[index])
    if (content instanceof Map) content.set(mapKeys[index], child)
    else if (content instanceof Set) content.add(child)
    else writeField(content!, key, child)
  })
  return { copy, isChanged }
}

/** Undefined for a shape without children. */
function emptyContent(shape: Shape): object | undefined {
  switch (shape.kind) {
    case 'array':
      return new Array(shape.content.length)
    case 'map':
      return new Map()
    case 'set':
      return new Set()
    case 'object':
    case 'error':
    case 'readable':
      return shape.name === NULL_PROTOTYPE ? Object.create(null) : {}
    default:
      return undefined
  }
}

/** Gives new content the name of the original, and its methods where they rest on fields alone. */
function dressed(content: object, shape: Shape, original: object): object {
  if (!hasClass(shape)) return content
  const like = { ...shape, content } as Shape
  return shape.content === original
    ? withShape(like, Object.setPrototypeOf(content, Object.getPrototypeOf(original)))
    : withShape(like)
}
