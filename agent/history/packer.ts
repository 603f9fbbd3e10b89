import { contentsOf, isSameList } from '../../core/values/contents.ts'
import { countFields, type Fields } from '../../core/values/fields.ts'
import { keepHiddenClass } from '../../core/values/hidden-classes.ts'
import { isJsonLeaf, isJsonNumber } from '../../core/values/leaf-text.ts'
import { rawOf } from '../../core/values/reactive.ts'
import type { SecretScreen } from '../../core/values/secret-screen.ts'
import { isContainer, isFromImmutableJs, type Shape, shapeOf } from '../../core/values/shape.ts'
import { TAG } from '../../core/values/tags.ts'
import { HEADER, type Layout, LAYOUT, LENGTH, NUMBERS, type Slots } from './packed-note.ts'
import { MAX_SEARCHED_KEYS } from './shallow-copy.ts'
import { canChangeUnseen } from './unseen-change.ts'

const MAX_DEPTH = 100
const MOST_SIMILAR = 8
const LIST = newLayout('array', Array.prototype)
/** The first guess at an object's layout. It has a key, as V8 takes `[]` for a list of numbers. */
const ROW = newLayout('object', Object.prototype, ['id'])

/** Whether `JSON.stringify` writes an object as the encoder does, as far as its class tells. */
export function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value)
  if (prototype !== Array.prototype && prototype !== Object.prototype) return false
  // A Vue proxy passes for plain, and must not be read.
  return !(value as Fields).__v_raw && !(value as Fields).toJSON
}

/**
 * For an object that is not plain. It can be packed if it is a Date, Map, Set or Immutable.js
 * collection, or has nothing but the fields that it lists, as most instances do. Undefined if not.
 */
export function packableShape(value: object): Shape | undefined {
  const raw = rawOf(value) as Fields
  if (isFromImmutableJs(raw)) {
    const shape = shapeOf(value)
    return isContainer(shape) ? shape : undefined
  }
  // `shapeOf` would call any other `toJSON`, which the encoder is about to do.
  const { toJSON } = raw
  if (toJSON && toJSON !== Date.prototype.toJSON) return undefined
  const shape = shapeOf(value)
  if (shape.content !== value) return undefined
  if (shape.kind === 'date') return shape.name === undefined ? shape : undefined
  if (!isContainer(shape) || toJSON || canChangeUnseen(value)) return undefined
  // `for…in` would list the methods of a class that was written without `class`.
  if (shape.kind === 'object')
    return countFields(Object.getPrototypeOf(value)) === 0 ? shape : undefined
  return shape.name === undefined ? shape : undefined
}

/** Copies the objects of one plain tree into their notes, one level deep. */
export class Packer {
  /** Rows mostly have the keys of the row before, and then share its layout. */
  private readonly layoutsByDepth = new Array<Layout>(MAX_DEPTH + 1).fill(ROW)
  /** By their first key, or else by their prototype. */
  private readonly layouts = new Map<unknown, Layout[]>()
  private readonly screen: SecretScreen | undefined

  constructor(screen: SecretScreen | undefined) {
    this.screen = screen
  }

  /** Writes the layout, length and values of the next note. False for a guest. */
  pack(value: object, chunk: Slots, depth: number): boolean {
    try {
      if (depth > MAX_DEPTH) return false
      if (!isPlain(value)) return this.packOther(value, chunk, depth)
      if (Array.isArray(value)) return packNumbers(value, chunk) || packItems(value, LIST, chunk)
      return this.packFields(value as Fields, Object.prototype, undefined, chunk, depth)
    } catch {
      // A getter threw, or a proxy refused to be read.
      return false
    }
  }

  private packOther(value: object, chunk: Slots, depth: number): boolean {
    const shape = packableShape(value)
    if (!shape || this.screen?.rejects(shape)) return false
    const prototype: object | null = Object.getPrototypeOf(value)
    if (shape.kind === 'object')
      return this.packFields(shape.content, prototype, shape.name, chunk, depth)
    if (shape.kind === 'date')
      return packItems([+value], this.shared(newLayout('date', prototype)), chunk)
    if (shape.kind === 'array') {
      const layout = newLayout('array', prototype, undefined, shape.name)
      return packItems(shape.content, this.shared(layout), chunk)
    }
    const { kind, name, keys, values } = contentsOf(value, shape)!
    // Any other key of a Map takes an ordinal or a tag.
    if (keys && !keys.every(isJsonLeaf)) return false
    return packItems(values, this.shared(newLayout(kind, prototype, keys, name)), chunk)
  }

  private packFields(
    object: Fields,
    prototype: Layout['prototype'],
    name: Layout['name'],
    chunk: Slots,
    depth: number,
  ): boolean {
    const { slots } = chunk
    const start = chunk.used + HEADER
    let layout = this.layoutsByDepth[depth]!
    const lastKeys = layout.keys!
    let keys: unknown[] | undefined
    let count = 0
    for (const key in object) {
      if (keys || count === lastKeys.length || lastKeys[count] !== key)
        (keys ??= lastKeys.slice(0, count)).push(key)
      slots[start + count++] = object[key]
    }
    if (
      keys ||
      count !== lastKeys.length ||
      prototype !== layout.prototype ||
      name !== layout.name
    ) {
      keys ??= lastKeys.slice(0, count)
      // The second is a React element's.
      if (keys.includes(TAG) || keys.includes('$$typeof') || this.screen?.hasSecretKey(keys))
        return false
      layout = this.layoutsByDepth[depth] = this.shared(newLayout('object', prototype, keys, name))
    }
    if (count <= MAX_SEARCHED_KEYS) {
      // A getter has added a field, which the text would have and the note would lack.
      if (countFields(object) !== count) return false
      // A plain object's copy has its fields under symbols too, as extras.
      if (name === undefined && Object.getOwnPropertySymbols(object).length > 0) return false
    }
    return endNote(chunk, layout, count)
  }

  /** An equal layout that it has had before, or else this one. */
  private shared(layout: Layout): Layout {
    const { kind, prototype, name, keys } = layout
    const group = keys ? keys[0] : prototype
    const similar = this.layouts.get(group) ?? []
    for (const it of similar)
      if (
        it.kind === kind &&
        it.prototype === prototype &&
        it.name === name &&
        isSameList(it.keys, keys)
      )
        return it
    if (similar.length < MOST_SIMILAR) this.layouts.set(group, [...similar, layout])
    return layout
  }
}

keepHiddenClass(Packer)

function newLayout(
  kind: Layout['kind'],
  prototype: Layout['prototype'],
  keys?: unknown[],
  name?: string,
): Layout {
  return { kind, prototype, name, keys }
}

function packItems(items: unknown[], layout: Layout, chunk: Slots): boolean {
  const { length } = items
  const { slots } = chunk
  const start = chunk.used + HEADER
  for (let at = 0; at < length; at++) {
    const item = (slots[start + at] = items[at])
    // A sparse array's length can be in the billions.
    if (item === undefined && !(at in items)) return false
  }
  return endNote(chunk, layout, length)
}

/**
 * False unless the list has only numbers. It reads by iterator: where code that reads by index has
 * met lists of objects too, V8 turns each fraction in the app's own list into an object.
 */
function packNumbers(items: unknown[], chunk: Slots): boolean {
  if (items[Symbol.iterator] !== Array.prototype[Symbol.iterator]) return false
  const { slots, numbers, used, usedNumbers: start } = chunk
  let end = start
  for (const item of items) {
    if (!isJsonNumber(item)) return false
    numbers[end++] = item
  }
  slots[used + HEADER] = start
  slots[used + HEADER + 1] = chunk.usedNumbers = end
  return endNote(chunk, NUMBERS, 2)
}

function endNote({ slots, used }: Slots, layout: Layout, length: number): true {
  slots[used + LAYOUT] = layout
  slots[used + LENGTH] = length
  return true
}
