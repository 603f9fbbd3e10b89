import { contentsOf, membersOf } from '../../core/values/contents.ts'
import { isObject, readField } from '../../core/values/fields.ts'
import { hasClass, isContainer, shapeOf } from '../../core/values/shape.ts'
import { isFrozen } from '../history/shallow-copy.ts'

/** Slices lie no deeper than this in a root that is not frozen. */
const MAX_DEPTH = 3
/** Of a container that is not frozen, only so many children may be slices. */
const MAX_SLICES = 200
/** This many of a slice's objects are taken to show what the app freezes. */
const SAMPLE = 500

type IsNew = (value: object) => boolean
type Freeze = (value: unknown) => void

interface Options {
  /** The freezing stops at other objects. */
  isNew?: IsNew
  /** The prototypes of instances that the app is known to freeze. */
  frozenClasses?: ReadonlySet<unknown>
  /** Makes another of the app's states, for a slice that holds no object to go by. */
  laterState?: () => unknown
}

/**
 * A recording does not say what was frozen. This freezes a state where the app's own one is, and
 * looks into that only as far as it gets.
 */
export function freezerLike(own: unknown, options: Options = {}): Freeze {
  const { isNew = () => true, frozenClasses, laterState } = options
  let later: { state: unknown } | undefined

  const lazyFreezer = (own: unknown, path: string[]): Freeze => {
    let freeze: Freeze | undefined
    return (value) => {
      if (!isObject(own) || path.length > MAX_DEPTH || !isObject(value) || !isNew(value)) return
      if (!isContainer(shapeOf(value))) return
      if (!freeze && laterState && isFrozen(own) && objectsIn(own).length === 0) {
        // An initial state is often frozen by hand, and says nothing of those that follow.
        if (objectsIn(value).length === 0) return freezerOf(own, path)(value)
        later ??= { state: laterState() }
        freeze = freezerOf(objectAt(later.state, path) ?? own, path)
      }
      freeze ??= freezerOf(own, path)
      freeze(value)
    }
  }

  const freezerOf = (own: object, path: string[]): Freeze => {
    const contents = contentsOf(own)
    if (!contents) return () => {}
    const classes = isFrozen(own) ? frozenClassesIn(own) : undefined
    if (classes) {
      const isFrozenClass = (it: unknown): boolean => classes.has(it) || !!frozenClasses?.has(it)
      return (value) => freezeDeeply(value, isFrozenClass, isNew)
    }
    const keys = contents.kind === 'object' ? (contents.keys as string[]).slice(0, MAX_SLICES) : []
    const freezers: Freeze[] = []
    const freezeAs = (at: number, child: unknown): void => {
      if (!isObject(child) || !isNew(child)) return
      freezers[at] ??= lazyFreezer(contents.values[at], [...path, keys[at]!])
      freezers[at](child)
    }
    const present = keys.indexOf('present')
    return (value) => {
      for (let at = 0; at < keys.length; at++) freezeAs(at, readField(value as object, keys[at]!))
      if (present >= 0) for (const step of undoSteps(value as object)) freezeAs(present, step)
      if (isFrozen(own)) Object.freeze(value)
    }
  }

  return lazyFreezer(own, [])
}

/** In an undo history these have all been the present, though the app's own lists may be empty. */
function undoSteps(history: object): unknown[] {
  return ['past', 'future']
    .map((key) => readField(history, key))
    .filter(Array.isArray)
    .flat()
}

function objectAt(state: unknown, path: string[]): object | undefined {
  let value = state
  for (const key of path) value = isObject(value) ? readField(value, key) : undefined
  return isObject(value) ? value : undefined
}

/**
 * The prototypes of the frozen instances in a slice; undefined unless its plain containers are all
 * frozen. Immer leaves instances alone, and most other helpers do not.
 */
function frozenClassesIn(slice: object): Set<unknown> | undefined {
  const classes = new Set<unknown>()
  const reached = new Set([slice])
  for (const value of reached) {
    if (!isFrozen(value)) {
      if (isPlainContainer(value)) return undefined
      continue
    }
    // Only an empty typed array can be frozen.
    if (!ArrayBuffer.isView(value)) classes.add(Object.getPrototypeOf(value))
    // A few children of each container, so that the sample gets into the rows of a long list.
    for (const member of objectsIn(value).slice(0, SAMPLE / 10))
      if (reached.size < SAMPLE) reached.add(member)
  }
  return classes
}

function freezeDeeply(
  root: unknown,
  isFrozenClass: (prototype: unknown) => boolean,
  isNew: IsNew,
): void {
  const pending = [root].filter(isObject)
  for (let value = pending.pop(); value; value = pending.pop()) {
    if (!isNew(value) || isFrozen(value)) continue
    if (!isPlainContainer(value) && !isFrozenClass(Object.getPrototypeOf(value))) continue
    Object.freeze(value)
    for (const member of objectsIn(value)) pending.push(member)
  }
}

function isPlainContainer(value: object): boolean {
  const shape = shapeOf(value)
  return isContainer(shape) && !hasClass(shape)
}

function objectsIn(value: object): object[] {
  const contents = contentsOf(value)
  return contents ? membersOf(contents).filter(isObject) : []
}
