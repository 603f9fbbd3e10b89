import { type Contents, contentsOf, isSameList, membersOf } from '../../core/values/contents.ts'
import { defineField, isObject } from '../../core/values/fields.ts'
import { type Replacer, replaceWithin } from '../history/replace-within.ts'
import { Replacements } from '../history/replacements.ts'
import { emptyContainer } from '../../core/values/fill.ts'
import { isCopyable } from '../history/shallow-copy.ts'

interface Part {
  contents: Contents
  members: unknown[]
  isReplaced: boolean
}

/**
 * Some libraries send the same objects each time, changed in place. This copies those at each
 * `send`, sharing what has not changed with the copy before. An immutable state passes untouched.
 */
export class StateCopier implements Replacer<Part> {
  /**
   * What has to be copied. `collections`: Valtio's Maps and Sets, whose snapshots hide their
   * entries. `observables`: objects that are read through getters. `all`: plain objects too.
   */
  mode: 'nothing' | 'collections' | 'observables' | 'all' = 'nothing'
  private root: unknown
  private readonly lastCopies = new WeakMap<object, object>()
  private readonly copies = new WeakSet<object>()
  private readonly ofSnapshots = new Replacements()

  /** Whether the store's own objects are not those that the history has. */
  get isLive(): boolean {
    return this.mode === 'observables' || this.mode === 'all'
  }

  copy(state: unknown): unknown {
    if (this.mode !== 'all' && this.mode !== 'collections' && isObject(state)) {
      if (hasGetters(state) || holdsMobx(state)) this.mode = 'observables'
      else if (Object.keys(state).length > 0 && isValtioSnapshot(state)) this.mode = 'collections'
      else this.mode = 'nothing'
    }
    if (this.mode === 'nothing') return state
    if (this.isLive) return replaceWithin(state, this)
    // Valtio sends a plain copy of the snapshot's top level.
    this.root = state
    return replaceWithin(state, this, this.ofSnapshots)
  }

  /** Whether a part of a recorded state stands for one of the store's objects, but is not it. */
  readonly isCopy = (value: object): boolean =>
    this.copies.has(value) || (this.mode === 'collections' && isValtioSnapshot(value))

  open(value: object): Part | undefined {
    const { mode } = this
    if (mode === 'collections' && value !== this.root && !isValtioSnapshot(value)) return undefined
    const contents = liveContents(value)
    if (!contents) return undefined
    const isObservable = mode !== 'collections' && (isMobx(value) || hasGetters(value))
    if (!isObservable && !isCopyable(value, contents)) return undefined
    const isReplaced =
      isObservable || mimicsCollection(value) || (mode === 'all' && !Object.isFrozen(value))
    return { contents, members: membersOf(contents), isReplaced }
  }

  create(value: object, { contents }: Part): object {
    return emptyFor(value, contents)
  }

  complete(made: unknown, value: object, part: Part, replace: (it: unknown) => unknown): unknown {
    const contents = mapContents(part.contents, replace)
    const last = this.lastCopies.get(value)
    if (last && isSameContents(contents, contentsOf(last)!)) return last
    fillEmpty(made as object, contents)
    this.lastCopies.set(value, made as object)
    this.copies.add(made as object)
    return made
  }
}

/** As `contentsOf`, but a plain object that acts as a Map or a Set is read as one. */
export function liveContents(value: object): Contents | undefined {
  if (!mimicsCollection(value)) return contentsOf(value)
  const items = value as Iterable<[unknown, unknown]>
  return contentsOf(tagOf(value) === 'Map' ? new Map(items) : new Set(items))
}

export function mapContents(
  contents: Contents,
  replace: (child: unknown, key: unknown) => unknown,
): Contents {
  const { kind, keys, values } = contents
  return {
    ...contents,
    keys: kind === 'map' ? keys!.map((key) => replace(key, undefined)) : keys,
    values: values.map((child, at) => replace(child, keys ? keys[at] : at)),
  }
}

export function isSameContents(a: Contents, b: Contents): boolean {
  return isSameList(a.keys, b.keys) && isSameList(a.values, b.values)
}

/** An empty object of the same class. An observable collection becomes a built-in one. */
export function emptyFor(original: object, { kind }: Contents): object {
  const empty = emptyContainer(kind)
  const isObservableCollection =
    kind !== 'object' && (isMobx(original) || mimicsCollection(original))
  if (isObservableCollection) return empty
  return Object.setPrototypeOf(empty, Object.getPrototypeOf(original))
}

export function fillEmpty(target: object, { kind, keys, values }: Contents): void {
  for (const [at, child] of values.entries()) {
    const key = keys ? keys[at] : at
    if (kind === 'map') (target as Map<unknown, unknown>).set(key, child)
    else if (kind === 'set') (target as Set<unknown>).add(child)
    else if (kind === 'array') Reflect.set(target, key as string, child)
    else defineField(target, key as string, child)
  }
}

function tagOf(value: object): string {
  return Object.prototype.toString.call(value).slice(8, -1)
}

function mimicsCollection(value: object): boolean {
  return Object.getPrototypeOf(value) === Object.prototype && /^(Map|Set)$/.test(tagOf(value))
}

function hasGetters(value: object): boolean {
  if (tagOf(value) !== 'Object') return false
  return Object.keys(value).some((key) => Object.getOwnPropertyDescriptor(value, key)?.get)
}

function isMobx(value: object): boolean {
  return Object.getOwnPropertySymbols(value).some(
    (key) => key.description === 'mobx administration',
  )
}

/** Looks at the state and at its fields, as in `send(action, { user, cart })`. */
function holdsMobx(state: object): boolean {
  if (!('__mobxGlobals' in globalThis)) return false
  return isMobx(state) || Object.values(state).some((field) => isObject(field) && isMobx(field))
}

/** Its fields are read-only, yet not frozen. What the app marked with `ref` is not. */
function isValtioSnapshot(value: object): boolean {
  const isArray = Array.isArray(value)
  const [key] = isArray ? (value.length > 0 ? [0] : []) : Object.keys(value)
  if (key === undefined) return isArray || Object.getPrototypeOf(value) === Object.prototype
  const field = Object.getOwnPropertyDescriptor(value, key)
  return field?.writable === false && !!field.configurable
}
