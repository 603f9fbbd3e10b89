import { contentsOf, isSameList } from '../../core/values/contents.ts'
import type { Fields } from '../../core/values/fields.ts'
import { keepHiddenClass } from '../../core/values/hidden-classes.ts'
import { isJsonLeaf, isJsonNumber } from '../../core/values/leaf-text.ts'
import type { SecretScreen } from '../../core/values/secret-screen.ts'
import { isContainer, type Shape, shapeOf } from '../../core/values/shape.ts'
import { TAG } from '../../core/values/tags.ts'
import {
  DATE,
  HEADER,
  type Layout,
  LAYOUT,
  LENGTH,
  LIST,
  NUMBERS,
  SET,
  type Slots,
} from './packed-note.ts'
import { MAX_SEARCHED_KEYS } from './shallow-copy.ts'
import { canChangeUnseen } from './unseen-change.ts'

const MAX_DEPTH = 100
const MOST_SIMILAR = 8
/** Any keys would do. With none, V8 would take the list for one of numbers, and compile anew. */
const FIRST_GUESS: Layout = { kind: 'object', name: undefined, keys: ['id'] }

/** Whether `JSON.stringify` writes an object as the encoder does, as far as its class tells. */
export function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value)
  if (prototype !== Array.prototype && prototype !== Object.prototype) return false
  // A Vue proxy passes for plain, and must not be read.
  return !(value as Fields).__v_raw && !(value as Fields).toJSON
}

/**
 * For an object that is not plain. It can be packed if it is a Date, Map or Set, or has nothing but
 * the fields that it lists, as most instances do. Undefined if not.
 */
export function packableShape(value: object): Shape | undefined {
  const shape = shapeOf(value)
  if (shape.content !== value) return undefined
  if (shape.kind === 'date' || shape.kind === 'map' || shape.kind === 'set')
    return shape.name === undefined ? shape : undefined
  if (!isContainer(shape) || (value as Fields).toJSON || canChangeUnseen(value)) return undefined
  if (shape.kind === 'array') return shape.name === undefined ? shape : undefined
  return inheritsFields(value) ? undefined : shape
}

/** Copies the objects of one plain tree into their notes, one level deep. */
export class Packer {
  /** Rows mostly have the keys of the row before, and then share its layout. */
  private readonly layoutsByDepth = new Array<Layout>(MAX_DEPTH + 1).fill(FIRST_GUESS)
  private readonly layoutsByFirstKey = new Map<unknown, Layout[]>()
  /** The prototype of the last guest. A look at an instance may run its `toJSON`, at some cost. */
  private guestPrototype: unknown = undefined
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
      return this.packFields(value as Fields, undefined, chunk, depth)
    } catch {
      // A getter threw, or a proxy refused to be read.
      return false
    }
  }

  private packOther(value: object, chunk: Slots, depth: number): boolean {
    const prototype: unknown = Object.getPrototypeOf(value)
    const shape = prototype === this.guestPrototype ? undefined : packableShape(value)
    if (!shape || this.screen?.rejects(shape)) {
      this.guestPrototype = prototype
      return false
    }
    if (shape.kind === 'object') return this.packFields(shape.content, shape.name, chunk, depth)
    if (shape.kind === 'array') return packItems(shape.content, LIST, chunk)
    if (shape.kind === 'date') return packItems([+value], DATE, chunk)
    const { keys, values } = contentsOf(value, shape)!
    if (!keys) return packItems(values, SET, chunk)
    // Other keys take an ordinal or a tag.
    return (
      keys.every(isJsonLeaf) && packItems(values, { kind: 'map', name: undefined, keys }, chunk)
    )
  }

  private packFields(object: Fields, name: Layout['name'], chunk: Slots, depth: number): boolean {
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
    if (keys || count !== lastKeys.length || name !== layout.name) {
      const other = this.layoutOf(keys ?? lastKeys.slice(0, count), name)
      if (!other) return false
      layout = this.layoutsByDepth[depth] = other
    }
    // A plain object's copy has its fields under symbols too, as extras.
    const mayHaveExtras = name === undefined && count <= MAX_SEARCHED_KEYS
    if (mayHaveExtras && Object.getOwnPropertySymbols(object).length > 0) return false
    return endNote(chunk, layout, count)
  }

  /** Undefined if an object with these keys is a guest. */
  private layoutOf(keys: unknown[], name: Layout['name']): Layout | undefined {
    const similar = this.layoutsByFirstKey.get(keys[0]) ?? []
    const known = similar.find((it) => it.name === name && isSameList(it.keys, keys))
    if (known) return known
    // The second is a React element's.
    if (keys.includes(TAG) || keys.includes('$$typeof')) return undefined
    if (this.screen && keys.some(this.screen.hasSecretInText, this.screen)) return undefined
    const layout: Layout = { kind: 'object', name, keys }
    if (similar.length < MOST_SIMILAR) this.layoutsByFirstKey.set(keys[0], [...similar, layout])
    return layout
  }
}

keepHiddenClass(Packer)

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

/** As a class that was written without `class` does. `for…in` would list them. */
function inheritsFields(value: object): boolean {
  for (const _ in Object.getPrototypeOf(value)) return true
  return false
}
